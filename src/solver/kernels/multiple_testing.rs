//! `q` values: for each finding, the least false discovery rate at which it is reported.

use rayon::prelude::*;

/// From posterior probabilities: the mean chance of being false among the findings that are at least as probable.
///
/// It is never below the cube of a finding's own chance of being false, or sure findings would carry improbable ones in.
pub fn bayesian_q(probabilities: &[f64]) -> Vec<f64> {
    let mut order: Vec<(f64, usize)> = probabilities.iter().map(|p| (1.0 - p).clamp(0.0, 1.0)).zip(0..).collect();
    order.par_sort_unstable_by_key(|(wrong, _)| wrong.to_bits());
    let mut q = vec![1.0; order.len()];
    let mut total = 0.0;
    let mut count = 0.0;
    for ties in order.chunk_by(|a, b| a.0 == b.0) {
        let wrong = ties[0].0;
        total += wrong * ties.len() as f64;
        count += ties.len() as f64;
        ties.iter().for_each(|&(_, index)| q[index] = (total / count).max(wrong.powi(3)).min(1.0));
    }
    q
}

/// The places, in order, of the findings whose [`bayesian_q`] is at most `fdr`.
pub fn bayesian_findings(probabilities: &[f64], fdr: f64) -> Vec<usize> {
    // The others cannot be findings, and have no say in the q of these.
    let likely: Vec<usize> = (0..probabilities.len()).filter(|&k| (1.0 - probabilities[k]).powi(3) <= fdr).collect();
    let q = bayesian_q(&likely.iter().map(|&k| probabilities[k]).collect::<Vec<_>>());
    likely.into_iter().zip(q).filter_map(|(k, q)| (q <= fdr).then_some(k)).collect()
}

/// From p-values, by Benjamini and Hochberg (1995). A NaN is no test, and stays NaN.
pub fn benjamini_hochberg(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<(f64, usize)> = p_values.iter().copied().zip(0..).filter(|(p, _)| !p.is_nan()).collect();
    order.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut q = vec![f64::NAN; p_values.len()];
    let mut least: f64 = 1.0;
    for (rank, &(p, index)) in order.iter().enumerate().rev() {
        least = least.min(p * order.len() as f64 / (rank + 1) as f64);
        q[index] = least;
    }
    q
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(ours: &[f64], expected: &[f64]) {
        let close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12 || (a.is_nan() && b.is_nan());
        assert!(ours.len() == expected.len() && ours.iter().zip(expected).all(close), "{ours:?}");
    }

    #[test]
    fn ties_share_a_q_and_sure_findings_carry_no_improbable_one() {
        assert_close(&bayesian_q(&[0.7, 1.0, 0.7, 0.9, 0.0]), &[0.175, 0.0, 0.175, 0.05, 1.0]);
        assert_close(&bayesian_q(&[vec![0.4], vec![1.0; 99]].concat()), &[vec![0.216], vec![0.0; 99]].concat());
    }

    #[test]
    fn the_findings_are_those_whose_q_is_low_enough() {
        let probabilities = super::super::random_matrix(300, 1, 1).map(|u| 1.0 - u.powi(4));
        let q = bayesian_q(probabilities.as_slice());
        for fdr in [0.0, 0.01, 0.1, 0.15, 1.0] {
            let expected: Vec<usize> = (0..300).filter(|&k| q[k] <= fdr).collect();
            assert_eq!(bayesian_findings(probabilities.as_slice(), fdr), expected);
        }
    }

    #[test]
    fn benjamini_hochberg_is_monotone_and_passes_over_nan() {
        assert_close(
            &benjamini_hochberg(&[0.04, f64::NAN, 0.005, 0.03, 0.9]),
            &[0.16 / 3.0, f64::NAN, 0.02, 0.16 / 3.0, 0.9],
        );
    }
}
