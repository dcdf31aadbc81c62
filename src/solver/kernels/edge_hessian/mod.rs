//! Products with the Hessian of `-log det` in the edge weights: `p -> dist(C L(p) C)`, on a set of edges.

mod real;
mod strips;

use self::strips::Strips;
use super::shape::is_wide;
use super::simd::sum;
use super::{Matrix, column, dense, zeros};

/// Single precision is twice as quick. On a wide graph it will do where no edge's resistance is below this share of the largest variance.
const SINGLE_RESISTANCE: f64 = 1e-4;

/// The Hessian at covariance `C`, restricted to `edges`.
pub struct EdgeHessian<'a> {
    covariance: &'a Matrix,
    edges: Vec<[u32; 2]>,
    way: Way,
}

enum Way {
    Dense,
    Double(Strips<f64>),
    Single(Strips<f32>),
}

impl<'a> EdgeHessian<'a> {
    /// Edges that share their first node should lie together.
    pub fn new(covariance: &'a Matrix, edges: Vec<[u32; 2]>) -> Self {
        let n = covariance.nrows();
        let at = |i: u32, j: u32| covariance[(i as usize, j as usize)];
        let least = SINGLE_RESISTANCE * covariance.diagonal().max();
        let way = if edges.len() >= n * n / 8 + 8 * n {
            Way::Dense
        } else if is_wide(n) && edges.iter().all(|&[i, j]| at(i, i) + at(j, j) - 2.0 * at(j, i) > least) {
            Way::Single(Strips::new(covariance, edges.len()))
        } else {
            Way::Double(Strips::new(covariance, edges.len()))
        };
        Self { covariance, edges, way }
    }

    /// `out = Hessian p`, with one entry an edge in both.
    pub fn multiply(&mut self, p: &[f64], out: &mut [f64]) {
        match &mut self.way {
            Way::Dense => self.multiply_dense(p, out),
            Way::Double(strips) => strips.multiply(&self.edges, p, out),
            Way::Single(strips) => strips.multiply(&self.edges, p, out),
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

#[cfg(test)]
mod tests {
    use super::super::random_matrix;
    use super::*;

    #[test]
    fn all_ways_match_the_sum_over_pairs_of_edges() {
        let cases = [(7, 1, "double"), (40, 1, "dense"), (20, 9, "double"), (300, 101, "double"), (410, 151, "single")];
        for (n, every, way) in cases {
            let root = random_matrix(n, n, 1);
            // In units far outside the range of `f32`.
            let c = dense::cross_product(&root, &root) * 1e50;
            let all = (0..n as u32).flat_map(|i| (i + 1..n as u32).map(move |j| [i, j]));
            let edges: Vec<[u32; 2]> = all.step_by(every).collect();
            let (p, mut out) = (random_matrix(edges.len(), 1, 2), vec![0.0; edges.len()]);
            let mut hessian = EdgeHessian::new(&c, edges.clone());
            let (taken, tolerance) = match hessian.way {
                Way::Dense => ("dense", 1e-8),
                Way::Double(_) => ("double", 1e-8),
                Way::Single(_) => ("single", 1e-6 * (n * n) as f64),
            };
            assert_eq!(taken, way);
            hessian.multiply(p.as_slice(), &mut out);
            let at = |i: u32, j: u32| c[(i as usize, j as usize)];
            for (&[i, j], ours) in edges.iter().zip(out) {
                let entry = |&[k, l]: &[u32; 2]| (at(i, k) - at(i, l) - at(j, k) + at(j, l)).powi(2);
                let plain: f64 = edges.iter().zip(&p).map(|(edge, p)| entry(edge) * p).sum();
                assert!((ours - plain).abs() < tolerance * 1e100, "{ours} against {plain}");
            }
        }
    }
}
