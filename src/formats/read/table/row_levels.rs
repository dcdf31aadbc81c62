//! Whether the rows of a matrix differ as genes and taxa do, and as samples seldom do.

/// The rows, and the columns, that are enough to tell.
pub const MOST_LINES: usize = 200;

/// The share of all reads that the largest tenth of the taxa exceed.
const SHARE_OF_TOP_TENTH: f64 = 0.6;
/// The share of the variance of logs that lies between genes. Between the people of a survey it is below a half.
const SHARE_BETWEEN_ROWS: f64 = 0.7;

pub fn differ_widely(rows: &[Vec<f64>]) -> bool {
    let rows: Vec<Vec<f64>> = rows.iter().map(|row| row.iter().copied().filter(|x| x.is_finite()).collect()).collect();
    few_hold_most(&rows) || vary_between(&rows)
}

fn few_hold_most(rows: &[Vec<f64>]) -> bool {
    let mut totals: Vec<f64> = rows.iter().map(|row| row.iter().sum()).collect();
    totals.sort_unstable_by(|a, b| b.total_cmp(a));
    let top: f64 = totals.iter().take(totals.len().div_ceil(10)).sum();
    rows.iter().flatten().all(|&x| x >= 0.0) && top > SHARE_OF_TOP_TENTH * totals.iter().sum::<f64>()
}

fn vary_between(rows: &[Vec<f64>]) -> bool {
    // asinh is a log that takes 0 and what is negative.
    let squares = |values: &[f64]| {
        let mean = values.iter().map(|x| x.asinh()).sum::<f64>() / values.len() as f64;
        values.iter().map(|x| (x.asinh() - mean).powi(2)).sum::<f64>()
    };
    let within: f64 = rows.iter().map(|row| squares(row)).sum();
    within < (1.0 - SHARE_BETWEEN_ROWS) * squares(&rows.concat())
}
