//! Products with the Hessian of `-log det` in the edge weights: `p -> dist(C L(p) C)`, on a set of edges.
//!
//! With few edges the two dense products give way to `U = L(p) C` and `sum_k (C_ik - C_jk)(U_ik - U_jk)`,
//! which cost `edges x N`. They run on strips of `C` narrow enough to stay in cache.

use rayon::prelude::*;

use super::simd::sum;
use super::{Matrix, column, dense, zeros};

const STRIP: usize = 32;

/// One node's entries in a strip, on cache lines of their own.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Piece([f64; STRIP]);

/// The Hessian at covariance `C`, restricted to `edges`.
pub struct EdgeHessian<'a> {
    covariance: &'a Matrix,
    edges: Vec<[u32; 2]>,
    /// Empty when the dense products are cheaper.
    shares: Vec<Share>,
}

/// The strips that one task handles, and its scratch.
struct Share {
    strips: Vec<Piece>,
    moved: Vec<Piece>,
    out: Vec<f64>,
}

impl<'a> EdgeHessian<'a> {
    /// Edges that share their first node should lie together.
    pub fn new(covariance: &'a Matrix, edges: Vec<[u32; 2]>) -> Self {
        let n = covariance.nrows();
        let starts: Vec<usize> = if edges.len() < n * n / 6 { (0..n).step_by(STRIP).collect() } else { Vec::new() };
        let piece = |start: usize, node: usize| {
            let (mut piece, length) = (Piece([0.0; STRIP]), STRIP.min(n - start));
            piece.0[..length].copy_from_slice(&column(covariance, node)[start..][..length]);
            piece
        };
        let shares = starts
            .par_chunks(starts.len().div_ceil(8).max(2))
            .map(|starts| Share {
                strips: starts.iter().flat_map(|&start| (0..n).map(move |node| piece(start, node))).collect(),
                moved: vec![Piece([0.0; STRIP]); n],
                out: vec![0.0; edges.len()],
            })
            .collect();
        Self { covariance, edges, shares }
    }

    /// `out = Hessian p`, with one entry an edge in both.
    pub fn multiply(&mut self, p: &[f64], out: &mut [f64]) {
        if self.shares.is_empty() {
            return self.multiply_dense(p, out);
        }
        self.shares.par_iter_mut().for_each(|share| share.multiply(&self.edges, p));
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

impl Share {
    fn multiply(&mut self, edges: &[[u32; 2]], p: &[f64]) {
        let (moved, out) = (self.moved.as_mut_slice(), self.out.as_mut_slice());
        out.fill(0.0);
        for strip in self.strips.chunks_exact(moved.len()) {
            moved.fill(Piece([0.0; STRIP]));
            pulp::Arch::new().dispatch(StripProduct { strip, moved, edges, p, out });
        }
    }
}

struct StripProduct<'a> {
    strip: &'a [Piece],
    moved: &'a mut [Piece],
    edges: &'a [[u32; 2]],
    p: &'a [f64],
    out: &'a mut [f64],
}

impl pulp::WithSimd for StripProduct<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { strip, moved, edges, p, out } = self;
        let mut p = p.iter();
        for run in edges.chunk_by(|a, b| a[0] == b[0]) {
            let i = run[0][0] as usize;
            let (own, mut gathered) = (strip[i], moved[i]);
            for (&[_, j], &p) in run.iter().zip(&mut p) {
                let (p, j) = (simd.splat_f64s(p), j as usize);
                let (c_i, c_j) = (vectors::<S>(&own), vectors::<S>(&strip[j]));
                let (u_i, u_j) = (vectors_mut::<S>(&mut gathered), vectors_mut::<S>(&mut moved[j]));
                for k in 0..c_i.len() {
                    let flow = simd.mul_f64s(p, simd.sub_f64s(c_i[k], c_j[k]));
                    (u_i[k], u_j[k]) = (simd.add_f64s(u_i[k], flow), simd.sub_f64s(u_j[k], flow));
                }
            }
            moved[i] = gathered;
        }
        let mut out = out.iter_mut();
        for run in edges.chunk_by(|a, b| a[0] == b[0]) {
            let (own, own_moved) = (strip[run[0][0] as usize], moved[run[0][0] as usize]);
            for (&[_, j], out) in run.iter().zip(&mut out) {
                let (c_i, c_j) = (vectors::<S>(&own), vectors::<S>(&strip[j as usize]));
                let (u_i, u_j) = (vectors::<S>(&own_moved), vectors::<S>(&moved[j as usize]));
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
fn vectors<S: pulp::Simd>(piece: &Piece) -> &[S::f64s] {
    S::as_simd_f64s(&piece.0).0
}

#[inline(always)]
fn vectors_mut<S: pulp::Simd>(piece: &mut Piece) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(&mut piece.0).0
}

#[cfg(test)]
mod tests {
    use super::super::random_matrix;
    use super::*;

    #[test]
    fn both_paths_match_the_sum_over_pairs_of_edges() {
        for (n, every, sparse) in [(7, 1, false), (20, 2, false), (20, 9, true), (150, 41, true)] {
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
