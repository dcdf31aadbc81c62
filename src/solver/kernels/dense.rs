//! Matrix products and the inverse of a positive definite matrix.
//!
//! faer does the arithmetic on one thread, tile by tile. The tiling is ours because faer's own
//! follows the number of threads, and rounding with it.

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::simd::{add_scaled, dot, vectorised};
use super::{Matrix, column, column_mut, zeros};

fn view(matrix: &Matrix) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

fn view_mut(matrix: &mut Matrix) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.shape();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}

/// A part of a product's result, and where it starts.
struct Tile<'a> {
    values: MatMut<'a, f64>,
    row: usize,
    column: usize,
    /// The tile lies on the diagonal of a symmetric result, so only its lower triangle is wanted.
    lower: bool,
}

impl<'a> Tile<'a> {
    fn whole(values: MatMut<'a, f64>, lower: bool) -> Self {
        Self { values, row: 0, column: 0, lower }
    }

    /// Sets or adds this tile's part of `scale * a * b`, summing over `inner` alone.
    fn multiply(&mut self, accum: Accum, a: MatRef<f64>, b: MatRef<f64>, scale: f64, inner: std::ops::Range<usize>) {
        let a = a.submatrix(self.row, inner.start, self.values.nrows(), inner.len());
        let b = b.submatrix(inner.start, self.column, inner.len(), self.values.ncols());
        let full = BlockStructure::Rectangular;
        let shape = if self.lower { BlockStructure::TriangularLower } else { full };
        triangular::matmul(self.values.rb_mut(), shape, accum, a, full, b, full, scale, Par::Seq);
    }

    /// Runs `work` on parts of this tile, in parallel.
    fn split(self, work: impl Fn(Tile) + Sync) {
        let side = (self.values.nrows().max(self.values.ncols()) / 3).clamp(96, 256);
        self.split_to(side, &work);
    }

    fn split_to(self, side: usize, work: &(dyn Fn(Tile) + Sync)) {
        let Self { values, row, column, lower } = self;
        let (rows, columns) = values.shape();
        if rows.min(columns) == 0 {
            return;
        }
        if rows.max(columns) <= side {
            return work(Tile { values, row, column, lower });
        }
        // A short side is left whole, so that a thin result is not cut into slivers.
        let cut = |length: usize| if 4 * length < side { length } else { half(length) };
        let (down, across) = (cut(rows), cut(columns));
        let (first, second, third, fourth) = values.split_at_mut(down, across);
        let mut parts = vec![
            Tile { values: first, row, column, lower },
            Tile { values: third, row: row + down, column, lower: false },
            Tile { values: fourth, row: row + down, column: column + across, lower },
        ];
        if !lower {
            parts.push(Tile { values: second, row, column: column + across, lower });
        }
        parts.into_par_iter().for_each(|part| part.split_to(side, work));
    }
}

/// About half, in whole vectors.
fn half(length: usize) -> usize {
    (length / 2).next_multiple_of(8).min(length)
}

/// Copies the lower triangle to the upper, in squares that stay in cache.
pub fn mirror(values: &mut [f64], n: usize) {
    for start in (0..n).step_by(16) {
        for i in start..n {
            for j in start..i.min(start + 16) {
                values[j + i * n] = values[i + j * n];
            }
        }
    }
}

/// `out = a b`, on this thread.
pub fn multiply(out: &mut Matrix, a: &Matrix, b: &Matrix) {
    Tile::whole(view_mut(out), false).multiply(Accum::Replace, view(a), view(b), 1.0, 0..a.ncols());
}

/// `out -= a bᵀ` on and below the diagonal, on this thread. All three are column-major, with `size` rows.
pub fn subtract_lower(out: &mut [f64], size: usize, a: &[f64], b: &[f64]) {
    let inner = a.len() / size;
    let [a, b] = [a, b].map(|values| MatRef::from_column_major_slice(values, size, inner));
    let out = MatMut::from_column_major_slice_mut(out, size, size);
    Tile::whole(out, true).multiply(Accum::Add, a, b.transpose(), -1.0, 0..inner);
}

/// `a b`.
pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let mut out = zeros(a.nrows(), b.ncols());
    Tile::whole(view_mut(&mut out), false)
        .split(|mut tile| tile.multiply(Accum::Replace, view(a), view(b), 1.0, 0..a.ncols()));
    out
}

/// `a b`, where that is known to be symmetric.
pub fn symmetric_product(a: &Matrix, b: &Matrix) -> Matrix {
    let n = a.nrows();
    let mut out = zeros(n, n);
    Tile::whole(view_mut(&mut out), true)
        .split(|mut tile| tile.multiply(Accum::Replace, view(a), view(b), 1.0, 0..a.ncols()));
    mirror(out.as_mut_slice(), n);
    out
}

/// `out += scale a bᵀ`.
pub fn add_outer(out: &mut Matrix, scale: f64, a: &Matrix, b: &Matrix) {
    Tile::whole(view_mut(out), false)
        .split(|mut tile| tile.multiply(Accum::Add, view(a), view(b).transpose(), scale, 0..a.ncols()));
}

/// The eigenvalues of a symmetric matrix in rising order, and its eigenvectors. `None` if it is not finite.
pub fn eigen(matrix: &Matrix) -> Option<(Vec<f64>, Matrix)> {
    use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
    if matrix.iter().any(|entry| !entry.is_finite()) {
        return None;
    }
    let n = matrix.nrows();
    let mut values = vec![0.0; n];
    let mut vectors = zeros(n, n);
    let needs = self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, Par::Seq, faer::Spec::default());
    let mut scratch = faer::dyn_stack::MemBuffer::new(needs);
    let stack = faer::dyn_stack::MemStack::new(&mut scratch);
    let diagonal = faer::ColMut::from_slice_mut(&mut values).as_diagonal_mut();
    self_adjoint_evd(view(matrix), diagonal, Some(view_mut(&mut vectors)), Par::Seq, stack, faer::Spec::default())
        .ok()?;
    Some((values, vectors))
}

/// Roughly the `count` largest eigenvalues of a positive semidefinite matrix, and their vectors, by subspace iteration.
pub fn leading_eigenvectors(matrix: &Matrix, count: usize) -> Option<(Vec<f64>, Matrix)> {
    let n = matrix.nrows();
    let width = (count + 8).min(n);
    // The shift keeps the basis from losing rank where the matrix has none.
    let shift = 1e-3 * matrix.trace() / n as f64 + f64::MIN_POSITIVE;
    let mut basis = Matrix::from_fn(n, width, |i, k| {
        if width == n { f64::from(i == k) } else { ((i * width + k + 1) as f64).powi(2).sin() }
    });
    for _ in 0..if width == n { 0 } else { 20 } {
        let moved = product(matrix, &basis) + &basis * shift;
        basis = product(&moved, &Factor::new(cross_product(&moved, &moved))?.root().transpose());
    }
    let (values, vectors) = eigen(&cross_product(&basis, &product(matrix, &basis)))?;
    Some((values[width - count..].to_vec(), product(&basis, &vectors.columns(width - count, count).into_owned())))
}

/// `aᵀ b`.
pub fn cross_product(a: &Matrix, b: &Matrix) -> Matrix {
    let mut out = zeros(a.ncols(), b.ncols());
    Tile::whole(view_mut(&mut out), false)
        .split(|mut tile| tile.multiply(Accum::Replace, view(a).transpose(), view(b), 1.0, 0..a.nrows()));
    out
}

/// `sum aᵀ b` over blocks, of which there is at least one.
pub fn cross_products(a: &[Matrix], b: &[Matrix]) -> Matrix {
    let mut out = zeros(a[0].ncols(), b[0].ncols());
    Tile::whole(view_mut(&mut out), false).split(|mut tile| {
        for (a, b) in a.iter().zip(b) {
            tile.multiply(Accum::Add, view(a).transpose(), view(b), 1.0, 0..a.nrows());
        }
    });
    out
}

/// `diag(factors) matrix diag(factors)`, in place.
pub fn scale_both_sides(matrix: &mut Matrix, factors: &[f64]) {
    for (j, factor) in factors.iter().enumerate() {
        column_mut(matrix, j).iter_mut().zip(factors).for_each(|(entry, other)| *entry *= factor * other);
    }
}

/// `outer inner outer`, for symmetric matrices.
pub fn sandwich(outer: &Matrix, inner: &Matrix) -> Matrix {
    symmetric_product(outer, &product(inner, outer))
}

/// `scale * sum bᵀ b` over blocks of equal width, of which there is at least one. Stops early once `cancelled`.
pub fn gram(blocks: &[&Matrix], scale: f64, cancelled: &(dyn Fn() -> bool + Sync)) -> Matrix {
    let n = blocks[0].ncols();
    let of = |blocks: &[&Matrix]| {
        let mut out = zeros(n, n);
        Tile::whole(view_mut(&mut out), true).split(|mut tile| {
            for block in blocks.iter().take_while(|_| !cancelled()) {
                tile.multiply(Accum::Add, view(block).transpose(), view(block), scale, 0..block.nrows());
            }
        });
        out
    };
    // A small result has too few tiles to share out, so the blocks are shared out too.
    let groups = if n <= 256 { 8 } else { 1 };
    let mut parts: Vec<Matrix> = blocks.par_chunks(blocks.len().div_ceil(groups)).map(of).collect();
    let mut out = parts.swap_remove(0);
    parts.iter().for_each(|part| out += part);
    mirror(out.as_mut_slice(), n);
    out
}

/// The inverse of the Cholesky factor of a positive definite matrix.
pub struct Factor {
    lower: Matrix,
}

impl Factor {
    /// Reads the lower triangle of `matrix`. `None` if it is not positive definite.
    pub fn new(mut matrix: Matrix) -> Option<Self> {
        let mut lower = zeros(matrix.nrows(), matrix.nrows());
        invert_factor(view_mut(&mut matrix), view_mut(&mut lower))?;
        Some(Self { lower }).filter(|factor| factor.log_det().is_finite())
    }

    /// The log determinant of the matrix.
    pub fn log_det(&self) -> f64 {
        -2.0 * (0..self.lower.nrows()).map(|i| self.lower[(i, i)].ln()).sum::<f64>()
    }

    /// The lower triangular `R` for which `RᵀR` is the matrix's inverse.
    pub fn root(&self) -> &Matrix {
        &self.lower
    }

    /// The inverse of the matrix.
    pub fn inverse(&self) -> Matrix {
        let n = self.lower.nrows();
        let lower = view(&self.lower);
        let mut out = zeros(n, n);
        Tile::whole(view_mut(&mut out), true)
            .split(|mut tile| tile.multiply(Accum::Replace, lower.transpose(), lower, 1.0, tile.row..n));
        mirror(out.as_mut_slice(), n);
        out
    }

    /// `R vector`.
    pub fn root_times(&self, vector: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; vector.len()];
        vectorised!({
            for (j, &x) in vector.iter().enumerate() {
                add_scaled(&mut out[j..], x, &column(&self.lower, j)[j..]);
            }
        });
        out
    }

    /// `Rᵀ vector`.
    pub fn root_transposed_times(&self, vector: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; vector.len()];
        vectorised!({
            for (j, out) in out.iter_mut().enumerate() {
                *out = dot(&column(&self.lower, j)[j..], &vector[j..]);
            }
        });
        out
    }

    /// The matrix's inverse times `vector`.
    pub fn solve(&self, vector: &[f64]) -> Vec<f64> {
        self.lower.tr_mul(&(&self.lower * nalgebra::DVector::from_column_slice(vector))).data.into()
    }
}

/// Writes `R = chol(A)⁻¹` into the zeroed `r`, using `a` as scratch. By halves:
/// `L21 = A21 R11ᵀ`, `R22 = chol(A22 - L21 L21ᵀ)⁻¹` and `R21 = -R22 L21 R11`.
fn invert_factor(mut a: MatMut<f64>, r: MatMut<f64>) -> Option<()> {
    let n = a.nrows();
    if n == 0 {
        return Some(());
    }
    if n <= 64 {
        use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
        let mut scratch =
            faer::dyn_stack::MemBuffer::new(cholesky_in_place_scratch::<f64>(n, Par::Seq, faer::Spec::default()));
        let stack = faer::dyn_stack::MemStack::new(&mut scratch);
        cholesky_in_place(a.rb_mut(), Default::default(), Par::Seq, stack, faer::Spec::default()).ok()?;
        faer::linalg::triangular_inverse::invert_lower_triangular(r, a.rb(), Par::Seq);
        return Some(());
    }
    let k = half(n);
    let (a11, _, mut a21, mut a22) = a.split_at_mut(k, k);
    let (mut r11, _, mut r21, mut r22) = r.split_at_mut(k, k);
    invert_factor(a11, r11.rb_mut())?;
    let r11 = r11.rb();
    Tile::whole(r21.rb_mut(), false).split(|mut tile| {
        tile.multiply(Accum::Replace, a21.rb(), r11.transpose(), 1.0, 0..tile.column + tile.values.ncols());
    });
    let l21 = r21.rb();
    Tile::whole(a22.rb_mut(), true).split(|mut tile| tile.multiply(Accum::Add, l21, l21.transpose(), -1.0, 0..k));
    let ((), rest) = rayon::join(
        || {
            Tile::whole(a21.rb_mut(), false)
                .split(|mut tile| tile.multiply(Accum::Replace, l21, r11, 1.0, tile.column..k))
        },
        || invert_factor(a22, r22.rb_mut()),
    );
    rest?;
    Tile::whole(r21, false).split(|mut tile| {
        tile.multiply(Accum::Replace, r22.rb(), a21.rb(), -1.0, 0..tile.row + tile.values.nrows());
    });
    Some(())
}

#[cfg(test)]
mod tests {
    use super::super::random_matrix;
    use super::*;

    fn assert_close(ours: &Matrix, plain: &Matrix) {
        assert!((ours - plain).norm() <= 1e-11 * plain.norm());
    }

    #[test]
    fn kernels_match_nalgebra_on_both_sides_of_every_split() {
        for n in [1, 2, 9, 64, 65, 97, 203, 270] {
            let blocks = [random_matrix(n + 3, n, 1), random_matrix(7, n, 2), random_matrix(7, n, 3)];
            let plain: Matrix = blocks.iter().map(|block| block.tr_mul(block) * 0.5).sum();
            let matrix = gram(&blocks.each_ref(), 0.5, &|| false);
            assert_close(&matrix, &plain);
            assert_close(&cross_product(&blocks[1], &blocks[2]), &blocks[1].tr_mul(&blocks[2]));

            let mut product = zeros(7, n);
            multiply(&mut product, &blocks[1], &matrix);
            assert_close(&product, &(&blocks[1] * &matrix));

            let (factor, theirs) = (Factor::new(matrix.clone()).unwrap(), plain.cholesky().unwrap());
            assert!((factor.log_det() - theirs.ln_determinant()).abs() < 1e-9);
            assert_close(&factor.inverse(), &theirs.inverse());
            assert_close(&sandwich(&factor.inverse(), &matrix), &theirs.inverse());
            let vector = random_matrix(n, 1, 4);
            assert_close(&Matrix::from_vec(n, 1, factor.solve(vector.as_slice())), &theirs.solve(&vector));
        }
    }

    #[test]
    fn an_indefinite_matrix_has_no_factor() {
        for bad in [-1.0, 0.0, f64::NAN, f64::INFINITY] {
            let mut matrix = Matrix::identity(100, 100);
            matrix[(90, 90)] = bad;
            assert!(Factor::new(matrix).is_none(), "{bad}");
        }
    }
}
