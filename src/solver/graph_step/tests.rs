//! Each step against its optimality conditions, worked out with nalgebra alone.

use super::*;
use crate::solver::kernels::{Matrix, random_matrix};

/// Solves random problems, cold and then warm, and checks the gradient that `gradient(request, L)` gives for each pair.
fn assert_optimal(step: GraphStep, gradient: impl Fn(&Request, &Matrix) -> Vec<f64>) {
    for seed in 0..48 {
        let n = [2, 3, 5, 12, 30, 70][seed % 6];
        let alpha = [1e-3, 0.02, 0.5, 20.0][seed / 6 % 4];
        let pairs = Pairs::new(n, |i, j| seed < 24 || j == i + 1 || (i * 7 + j) % 3 == 0);
        let mut learner = learner(step);
        for signals in [3, 40] {
            let z = random_matrix(n, n, seed as u64) * random_matrix(n, signals, 99) / (n as f64).sqrt();
            let s = &z * z.transpose() * (9.0 / signals as f64);
            let distances = pairs.distances(&s);
            let request = Request { pairs: &pairs, distances: &distances, trace: s.trace(), alpha, tolerance: 1e-7 };
            let outcome = learner.learn(&request, &()).unwrap();
            assert!(outcome.solved, "seed {seed}");
            let gradient = gradient(&request, &pairs.laplacian(&outcome.weights).dense());
            for ((w, g), h) in outcome.weights.iter().zip(gradient).zip(&distances) {
                let violation = if *w > 0.0 { g.abs() } else { -g };
                assert!(*w >= 0.0 && violation < 1e-5 * (h + alpha), "seed {seed}: weight {w}, gradient {g}");
            }
        }
    }
}

fn less_resistance(request: &Request, penalty: f64, precision: Matrix) -> Vec<f64> {
    let resistances = request.pairs.distances(&precision.try_inverse().unwrap());
    request.distances.iter().zip(resistances).map(|(h, r)| h + penalty * request.alpha - r).collect()
}

#[test]
fn cgl_is_optimal() {
    assert_optimal(GraphStep::Cgl, |request, l| less_resistance(request, 4.0, l.add_scalar(1.0)));
}

#[test]
fn scgl_is_optimal() {
    assert_optimal(GraphStep::Scgl, |request, l| {
        // The best shift for this L solves tr (L + t I)⁻¹ = tr S.
        let (eigenvalues, mut low, mut high) = (l.symmetric_eigenvalues(), 0.0, 1e6);
        for _ in 0..100 {
            let t: f64 = (low + high) / 2.0;
            *if eigenvalues.map(|e| 1.0 / (e + t)).sum() > request.trace { &mut low } else { &mut high } = t;
        }
        less_resistance(request, 2.0, l + Matrix::identity(l.nrows(), l.nrows()) * low)
    });
}

#[test]
fn gls1_is_optimal() {
    assert_optimal(GraphStep::Gls1, |request, l| {
        assert!((l.trace() / l.nrows() as f64 - 1.0).abs() < 1e-6);
        let slope =
            |((i, j), h): ((usize, usize), &f64)| h + 2.0 * request.alpha * (l[(i, i)] + l[(j, j)] - 2.0 * l[(i, j)]);
        let derivatives: Vec<f64> = request.pairs.iter().zip(request.distances).map(slope).collect();
        let multiplier = derivatives.iter().copied().fold(f64::INFINITY, f64::min);
        derivatives.iter().map(|slope| slope - multiplier).collect()
    });
}

#[test]
fn gls2_is_optimal() {
    assert_optimal(GraphStep::Gls2, |request, l| {
        let slope = |((i, j), h): ((usize, usize), &f64)| {
            h - 1.0 / l[(i, i)] - 1.0 / l[(j, j)] - 2.0 * request.alpha * l[(i, j)]
        };
        request.pairs.iter().zip(request.distances).map(slope).collect()
    });
}
