//! Products with the Hessian of `-log det` in the edge weights: `p -> dist(C L(p) C)`, on a set of edges.
//!
//! With few edges the two dense products give way to `U = L(p) C` and `sum_k (C_ki - C_kj)(U_ki - U_kj)`,
//! which cost `edges x N`. They run on strips of `C` narrow enough to stay in cache.

use rayon::prelude::*;

use super::simd::sum;
use super::{Matrix, column, dense, zeros};

const STRIP: usize = 32;

/// One node's entries in a strip, on cache lines of their own.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct StripRow([f64; STRIP]);

const EMPTY: StripRow = StripRow([0.0; STRIP]);

/// The Hessian at covariance `C`, restricted to `edges`.
pub struct EdgeHessian<'a> {
    covariance: &'a Matrix,
    edges: Vec<[u32; 2]>,
    /// `C`, strip after strip. Empty when the dense products are cheaper.
    strips: Vec<StripRow>,
    /// `U`, likewise.
    moved: Vec<StripRow>,
    shares: Vec<Share>,
}

/// One task's strip of `Uᵀ`, and its part of the result.
#[derive(Clone)]
struct Share {
    turned: Vec<StripRow>,
    out: Vec<f64>,
}

impl<'a> EdgeHessian<'a> {
    /// Edges that share their first node should lie together.
    pub fn new(covariance: &'a Matrix, edges: Vec<[u32; 2]>) -> Self {
        let n = covariance.nrows();
        let count = if edges.len() < n * n / 8 + 8 * n { n.div_ceil(STRIP) } else { 0 };
        let row = |index: usize| {
            let mut row = EMPTY;
            let start = index / n * STRIP;
            let entries = &column(covariance, index % n)[start..n.min(start + STRIP)];
            row.0[..entries.len()].copy_from_slice(entries);
            row
        };
        let strips = (0..count * n).into_par_iter().with_min_len(1000).map(row).collect();
        let share = || Share { turned: vec![EMPTY; n], out: vec![0.0; edges.len()] };
        let shares = std::iter::repeat_with(share).take(count.div_ceil(Self::strips_together(n))).collect();
        Self { covariance, edges, strips, moved: vec![EMPTY; count * n], shares }
    }

    fn strips_together(n: usize) -> usize {
        n.div_ceil(8 * STRIP).max(2)
    }

    /// `out = Hessian p`, with one entry an edge in both.
    pub fn multiply(&mut self, p: &[f64], out: &mut [f64]) {
        if self.shares.is_empty() {
            return self.multiply_dense(p, out);
        }
        let n = self.covariance.nrows();
        let edges = self.edges.as_slice();
        let together = Self::strips_together(n);
        let strips = self.strips.par_chunks(n).zip(self.moved.par_chunks_mut(n)).with_min_len(together);
        strips.for_each(|(strip, moved)| pulp::Arch::new().dispatch(Flows { strip, moved, edges, p }));

        self.shares.par_iter_mut().zip(self.strips.par_chunks(together * n)).enumerate().for_each(
            |(task, (share, strips))| {
                share.out.fill(0.0);
                for (k, strip) in strips.chunks(n).enumerate() {
                    turn(&self.moved, (task * together + k) * STRIP, &mut share.turned);
                    pulp::Arch::new().dispatch(Gaps { strip, turned: &share.turned, edges, out: &mut share.out });
                }
            },
        );
        out.fill(0.0);
        for share in &self.shares {
            out.iter_mut().zip(&share.out).for_each(|(out, part)| *out += part);
        }
    }

    fn multiply_dense(&self, p: &[f64], out: &mut [f64]) {
        let n = self.covariance.nrows();
        let mut laplacian = zeros(n, n);
        for (&[i, j], &p) in self.edges.iter().zip(p) {
            let (i, j) = (i as usize, j as usize);
            (laplacian[(i, j)], laplacian[(j, i)]) = (-p, -p);
        }
        for i in 0..n {
            laplacian[(i, i)] = -sum(column(&laplacian, i));
        }
        let moved = dense::sandwich(self.covariance, &laplacian);
        for (&[i, j], out) in self.edges.iter().zip(out) {
            let (i, j) = (i as usize, j as usize);
            *out = moved[(i, i)] + moved[(j, j)] - 2.0 * moved[(j, i)];
        }
    }
}

/// The strip of the transpose that starts at `start`. Past the last node it keeps stale entries, which meet zeros of `C`.
fn turn(strips: &[StripRow], start: usize, turned: &mut [StripRow]) {
    let n = turned.len();
    for (strip, turned) in strips.chunks(n).zip(turned.chunks_mut(STRIP)) {
        let square = &strip[start..n.min(start + STRIP)];
        for (i, row) in turned.iter_mut().enumerate().take(STRIP) {
            row.0.iter_mut().zip(square).for_each(|(entry, source)| *entry = source.0[i]);
        }
    }
}

/// One strip of `U = L(p) C`.
struct Flows<'a> {
    strip: &'a [StripRow],
    moved: &'a mut [StripRow],
    edges: &'a [[u32; 2]],
    p: &'a [f64],
}

impl pulp::WithSimd for Flows<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let strip = self.strip;
        let moved = self.moved;
        let mut p = self.p.iter();
        moved.fill(EMPTY);
        for run in self.edges.chunk_by(|a, b| a[0] == b[0]) {
            let i = run[0][0] as usize;
            let own = strip[i];
            let mut gathered = moved[i];
            for (&[_, j], &p) in run.iter().zip(&mut p) {
                let p = simd.splat_f64s(p);
                let j = j as usize;
                let (c_i, c_j) = (vectors::<S>(&own), vectors::<S>(&strip[j]));
                let (u_i, u_j) = (vectors_mut::<S>(&mut gathered), vectors_mut::<S>(&mut moved[j]));
                for k in 0..c_i.len() {
                    let flow = simd.mul_f64s(p, simd.sub_f64s(c_i[k], c_j[k]));
                    (u_i[k], u_j[k]) = (simd.add_f64s(u_i[k], flow), simd.sub_f64s(u_j[k], flow));
                }
            }
            moved[i] = gathered;
        }
    }
}

/// Adds one strip's part of `sum_k (C_ki - C_kj)(U_ki - U_kj)` to each edge.
struct Gaps<'a> {
    strip: &'a [StripRow],
    turned: &'a [StripRow],
    edges: &'a [[u32; 2]],
    out: &'a mut [f64],
}

impl pulp::WithSimd for Gaps<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let strip = self.strip;
        let turned = self.turned;
        let mut out = self.out.iter_mut();
        for run in self.edges.chunk_by(|a, b| a[0] == b[0]) {
            let own = strip[run[0][0] as usize];
            let own_turned = turned[run[0][0] as usize];
            for (&[_, j], out) in run.iter().zip(&mut out) {
                let (c_i, c_j) = (vectors::<S>(&own), vectors::<S>(&strip[j as usize]));
                let (u_i, u_j) = (vectors::<S>(&own_turned), vectors::<S>(&turned[j as usize]));
                let mut total = simd.splat_f64s(0.0);
                for k in 0..c_i.len() {
                    total = simd.mul_add_e_f64s(simd.sub_f64s(c_i[k], c_j[k]), simd.sub_f64s(u_i[k], u_j[k]), total);
                }
                *out += simd.reduce_sum_f64s(total);
            }
        }
    }
}

#[inline(always)]
fn vectors<S: pulp::Simd>(row: &StripRow) -> &[S::f64s] {
    S::as_simd_f64s(&row.0).0
}

#[inline(always)]
fn vectors_mut<S: pulp::Simd>(row: &mut StripRow) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(&mut row.0).0
}

#[cfg(test)]
mod tests {
    use super::super::random_matrix;
    use super::*;

    #[test]
    fn both_paths_match_the_sum_over_pairs_of_edges() {
        for (n, every, sparse) in [(7, 1, true), (40, 1, false), (20, 9, true), (150, 41, true), (300, 101, true)] {
            let root = random_matrix(n, n, 1);
            let c = root.tr_mul(&root);
            let all = (0..n as u32).flat_map(|i| (i + 1..n as u32).map(move |j| [i, j]));
            let edges: Vec<[u32; 2]> = all.step_by(every).collect();
            let (p, mut out) = (random_matrix(edges.len(), 1, 2), vec![0.0; edges.len()]);
            let mut hessian = EdgeHessian::new(&c, edges.clone());
            assert_eq!(!hessian.shares.is_empty(), sparse);
            hessian.multiply(p.as_slice(), &mut out);
            let at = |i: u32, j: u32| c[(i as usize, j as usize)];
            for (&[i, j], ours) in edges.iter().zip(out) {
                let entry = |&[k, l]: &[u32; 2]| (at(i, k) - at(i, l) - at(j, k) + at(j, l)).powi(2);
                let plain: f64 = edges.iter().zip(&p).map(|(edge, p)| entry(edge) * p).sum();
                assert!((ours - plain).abs() < 1e-8, "{ours} against {plain}");
            }
        }
    }
}
