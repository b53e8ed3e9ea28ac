// Small linear algebra. A configuration of n objects is held by dimension: x[dim * n + object].
#pragma once
#include "base/memory.h"

double dot(const double *a, const double *b, size_t count);
void add_scaled(double *to, double factor, const double *from, size_t count);
void scale_by(double *x, double factor, size_t count);
void copy_doubles(double *to, const double *from, size_t count);
void zero_doubles(double *x, size_t count);

// to[columns][rows] = from[rows][columns]
void transpose(double *to, const double *from, size_t rows, size_t columns);

double squared_distance(const double *x, int nobj, int ndim, int i, int j);

// Subtracts each dimension's mean.
void centre(double *x, int nobj, int ndim);

// out[a] = the sum over b < count of mixing[a * count + b] · vectors[b], for a < outputs.
void combine(double *out, int outputs, const double *mixing, const double *vectors, int count,
             size_t length);

// out[a][b] = the inner product of vectors a and b.
void inner_products(double *out, const double *vectors, int count, size_t length);

// Turns the diagonal of a tridiagonal matrix into its eigenvalues, in no order. `basis` is NULL, or
// n × width, and its rows get the same rotations.
void tridiagonal_eigen(double *diagonal, double *off, size_t n, double negligible, double *basis,
                       size_t width);

// All eigenpairs of a symmetric matrix[order][order], largest first; the eigenvectors replace its
// rows. `work` holds order × (order + 2) doubles.
void symmetric_eigen(double *matrix, int order, double *values, double *work);

void set_identity(double *matrix, int order);

// sum += M' M
void add_own_product(double *sum, const double *matrix, int order);

// Raises a positive semidefinite matrix to a power, in the space that it spans: -1 gives its
// pseudo-inverse. `work` holds order × (order + 3) doubles.
void symmetric_power(double *matrix, int order, double power, double *work);

double sign_of_largest(const double *x, size_t count);

// Centres x and rotates it to its principal axes, each signed so that its largest coordinate is
// positive. `turn` is NULL, or gets the rotation, as `mixing` above.
bool principal_axes(Error *error, double *x, int nobj, int ndim, double *turn);
