//! Gauss-Hermite rules for expectations over a standard normal.

use std::sync::LazyLock;

use crate::solver::kernels::Matrix;

/// Points with their weights, which sum to 1.
pub type Rule = Vec<(f64, f64)>;

/// For work that is repeated in every pass.
pub static COARSE: LazyLock<Rule> = LazyLock::new(|| rule(7));

/// For predictions, whose distributions are wider.
pub static FINE: LazyLock<Rule> = LazyLock::new(|| rule(21));

/// The points are the eigenvalues of the Hermite recurrence (Golub and Welsch 1969). `count` is odd,
/// and the first point is 0.
fn rule(count: usize) -> Rule {
    let recurrence =
        Matrix::from_fn(count, count, |i, j| if i.abs_diff(j) == 1 { (i.max(j) as f64).sqrt() } else { 0.0 });
    let eigen = recurrence.symmetric_eigen();
    let mut rule: Rule = (0..count).map(|k| (eigen.eigenvalues[k], eigen.eigenvectors[(0, k)].powi(2))).collect();
    rule.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    rule[0].0 = 0.0;
    rule
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_give_the_moments_of_a_normal() {
        for rule in [&*COARSE, &*FINE] {
            for (power, moment) in [(0, 1.0), (1, 0.0), (2, 1.0), (3, 0.0), (4, 3.0), (8, 105.0), (12, 10395.0)] {
                let ours: f64 = rule.iter().map(|(point, weight)| weight * point.powi(power)).sum();
                assert!((ours - moment).abs() < 1e-11 * (1.0 + moment), "power {power}: {ours}");
            }
        }
    }
}
