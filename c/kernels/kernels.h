// The passes over the pairs. passes.c is compiled once per instruction set; dispatch.c picks one.
#pragma once
#include "base/call.h"
#include "base/error.h"
#include "kernels/float_metric.h"
#include "kernels/formula.h"
#include "kernels/tile.h"
#include "pairs/pairs.h"

// Every pass adds c (x_i - x_j) to out_i and subtracts it from out_j, for each pair. For stress
// that is out = (B(X) - V) X, half the negative gradient (De Leeuw 1977).
typedef enum {
  PASS_STRESS,   // c = w (target / d - 1); returns the sum of w (target - d)²
  PASS_GRADIENT, // the same c without weights, and no sum; for a triangle only
  PASS_CLIPPED,  // stress in a triangle, whose target is d clipped to an interval, × scale
  PASS_PRODUCT,  // c = value, or 1 in a list without values
  PASS_SQUARES   // c = value²
} PassKind;

// Lengths of coordinate arrays are padded to this, which suits every vector width.
enum { PADDING = 8 };

typedef struct {
  _Alignas(16) double low; // so that both load as one vector
  double high;
} Interval;

// In a triangle, x and out hold one dimension after another, `stride` apart. In a list they hold
// one object after another, `stride` apart; the stride is even and the spare coordinate is 0.
typedef struct {
  PassKind kind;
  const Pairs *pairs;
  const double *value;    // per pair
  const double *weight;   // per pair, or NULL; for stress only
  const double *distance; // per pair of a list, when already known, or NULL
  double scale;           // in a list, target = scale × value; in a triangle, target = value
  int ndim;
  size_t stride;
  const double *x;
  const uint16_t *label; // per pair, for PASS_CLIPPED: its row of the table
  const Interval *table; // a pair whose interval is empty is left out, as all in row 0 must be
} Pass;

// A complete table of rows by columns. Its pass has c = b (target / d - b), with a b for each row.
typedef struct {
  const double *target; // [nrow / PADDING][ncol][PADDING], filled up with zeros
  size_t nrow, ncol;
  int ndim;
  const double *x;  // [ndim][nrow + ncol]
  double *factor;   // gets each row's best b; with NULL every b is 1
  double *neg_grad; // as x; a pass sets that of its rows
} Rectangle;

static inline size_t rectangle_work(const Rectangle *table) {
  return PADDING * (table->ncol + 2) * ((size_t)table->ndim + 1);
}

// The values that a bound of an isotonic regression clips (monotone/merge.h), or that equal it.
typedef struct {
  double weight; // their total weight
  double excess; // their weighted distance to the bound
  double gap;    // the bound can move this far before any value changes sides
} Tail;

typedef struct {
  double sum, weight;
} Total;

// Sums over the values that are beyond a margin of both bounds.
typedef struct {
  Tail tails[2];  // without gaps
  double squares; // of those between the bounds, weighted
} Distant;

// An isotonic regression sorts only the tie blocks that are shorter than this.
enum { LONG_TIE = 64, LONGEST_BIN = 2 * LONG_TIE };

// The state of a scan of cumulative sums along a chord between two of them (monotone/pava.c).
typedef struct {
  double level;  // the chord's slope
  double height; // of the running sum above the chord
  double lowest; // of the heights so far
  Total pool;    // the values since the last corner
} Chord;

// The next values of that scan, at most LONGEST_BIN.
typedef struct {
  size_t count;
  const double *value, *weight;
  const double *open; // 1 where a corner may follow the value, and else 0; or NULL for all ones
  Total total;
} BinValues;

// Of each point that may be a corner: the totals since the one before, and its place in the bin.
typedef struct {
  double sum[LONGEST_BIN], weight[LONGEST_BIN], end[LONGEST_BIN];
} Corners;

// `weight` may be NULL, for all ones, in every function that takes it.
typedef struct Kernel {
  const char *name;
  // The pairs whose smaller object is in [first, end); first is a multiple of PADDING.
  double (*triangle)(const Pass *pass, size_t first, size_t end, double *out);
  // The pairs at positions [first, end).
  double (*list)(const Pass *pass, size_t first, size_t end, double *out);
  void (*distances)(const Pass *pass, size_t first, size_t end, double *distance);
  // The rows [first, end), from a multiple of PADDING. Returns the sum of (target - b d)², and
  // leaves the columns' neg_grad in work[ncol][ndim], which is aligned and has rectangle_work
  // doubles.
  double (*rectangle)(const Rectangle *table, size_t first, size_t end, double *work);

  Total (*total)(const double *value, const double *weight, size_t count);
  // tails[0] is below `low`, tails[1] above `high`.
  void (*tails)(const double *value, const double *weight, size_t count, double low, double high,
                Tail tails[2]);
  // Copies the values within margin × bound of either bound, and returns their number. Sums up the
  // rest.
  size_t (*keep_near)(const double *value, const double *weight, size_t count,
                      const double bounds[2], double margin, double *kept, double *kept_weight,
                      Distant *distant);
  // The sum of w (level - value) over the values below that level.
  double (*shortfall)(const double *value, const double *weight, size_t count, double level);
  // Returns their number.
  size_t (*corners)(Chord *chord, const BinValues *bin, Corners *corners);
  // Sorts each tie block by value. They are shorter than LONG_TIE, and the last ends at `count`.
  // The outputs have room for LONGEST_BIN.
  void (*sort_ties)(const double *value, const double *weight, const uint8_t *tied, size_t count,
                    double *sorted, double *sorted_weight);
  // out = value + shift, clipped to [low, high]. Returns the sum of w out².
  double (*clip)(const double *value, const double *weight, size_t count, double shift, double low,
                 double high, double *out);
  void (*add_scaled)(double *to, double factor, const double *from, size_t count);
  // out[r][c] = the inner product of a[r] and b[c].
  void (*dots)(const double *const a[4], const double *const b[4], size_t count, double out[4][4]);
  // For Householder tridiagonalisation. In rows `first` to first + 3 of a symmetric A, and the
  // columns before `first`: A -= v w' + w v', and then adds those elements' terms to A x.
  void (*reflect)(double *const rows[4], size_t first, const double *v, const double *w,
                  const double *x, double *product);

  void (*tile)(Tile *tile, TileKind kind);
  // The disparities of a tile whose target is delta. Without `high`, `out` may be that target.
  void (*look_up)(const Lookup *lookup, const Tile *tile, float *out);

  void (*strips)(const Terms *terms);
  // The same for the first row and one other object, whose features are `strips`.
  void (*pair)(const Terms *terms);
  // The dissimilarity of two sparse objects whose features are numbers.
  double (*merged)(Formula formula, const Profile *a, const Profile *b, int nfeat);

  // These set out[anchor][BLOCK_SIZE], and return whether any value is doubtful. A group is
  // [depth][GROUP_SIZE].
  bool (*float_metric_group)(const FloatMetric *float_metric, const float *group,
                             const float *sizes, float *out);
  bool (*float_metric_sparse)(const FloatMetric *float_metric, const Profile *anchor, float size,
                              float *out);
} Kernel;

// Sets `kernel` (base/call.h) for this call.
// `name` may be "auto", for the fastest that the CPUs of all these ranks run.
bool kernel_select(const char *name, Ranks ranks, Error *error);

typedef struct {
  char text[64];
} KernelNames;

// The names of the kernels that this CPU runs, fastest first, separated by spaces.
KernelNames kernel_names(void);
