// Compiled once per instruction set, with -DKERNEL=<name> and -DKERNEL_<name>.
#include "kernels/arrays.h"
#include "kernels/corners.h"
#include "kernels/float_metrics.h"
#include "kernels/formulas.h"
#include "kernels/list.h"
#include "kernels/rectangle.h"
#include "kernels/tiles.h"
#include "kernels/triangle.h"

#define DEFINE_KERNEL(set)                                                                         \
  const Kernel kernel_##set = {.name = #set,                                                       \
                               .triangle = triangle_pass,                                          \
                               .list = list_pass,                                                  \
                               .distances = list_distances,                                        \
                               .rectangle = rectangle_pass,                                        \
                               .total = array_total,                                               \
                               .tails = array_tails,                                               \
                               .shortfall = array_shortfall,                                       \
                               .sort_ties = array_sort_ties,                                       \
                               .keep_near = array_keep_near,                                       \
                               .corners = bin_corners,                                             \
                               .clip = array_clip,                                                 \
                               .add_scaled = array_add_scaled,                                     \
                               .tile = tile_pass,                                                  \
                               .look_up = tile_look_up,                                            \
                               .strips = formula_strips,                                           \
                               .pair = formula_pair,                                               \
                               .merged = formula_merged,                                           \
                               .float_metric_group = float_metric_group,                           \
                               .float_metric_sparse = float_metric_sparse,                         \
                               .reflect = array_reflect,                                           \
                               .dots = array_dots}
#define DEFINE_NAMED_KERNEL(set) DEFINE_KERNEL(set)

DEFINE_NAMED_KERNEL(KERNEL);
