//! The paper's six scores of a learned Laplacian against the true one.

use nalgebra::DMatrix;

/// Three scores of which pairs have edges (higher is better), and three of their weights (lower is better).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// The F-score at the best threshold on the weights.
    pub f_score: f64,
    /// Average precision.
    pub pr_auc: f64,
    /// The normalised mutual information of true and found edges, at that same threshold.
    pub nmi: f64,
    /// The Laplacian's relative error, in Frobenius norm.
    pub re_laplacian: f64,
    /// The weights' relative error.
    pub re_edge: f64,
    /// The degrees' relative error.
    pub re_degree: f64,
}

impl Scores {
    /// Scores `learned`, scaled to trace N, against `truth`. `None` unless both are square, of one size, and have an edge.
    pub fn new(learned: &DMatrix<f64>, truth: &DMatrix<f64>) -> Option<Self> {
        let n = truth.nrows();
        if [learned.shape(), truth.shape()] != [(n, n); 2] || !(learned.trace() > 0.0 && truth.trace() > 0.0) {
            return None;
        }
        let learned = learned * (n as f64 / learned.trace());
        let mut pairs: Vec<(f64, f64)> =
            (0..n).flat_map(|j| (0..j).map(move |i| (i, j))).map(|at| (0.0 - learned[at], 0.0 - truth[at])).collect();
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let count_edges = |pairs: &[(f64, f64)]| pairs.iter().filter(|pair| pair.1 > 0.0).count() as f64;
        let edges = count_edges(&pairs);

        // Lower the threshold through the distinct weights. Of equal F-scores, the lowest threshold counts.
        let mut found = 0.0;
        let mut hits = 0.0;
        let mut pr_auc = 0.0;
        let mut best = (0.0, 0.0, 0.0);
        for tied in pairs.chunk_by(|a, b| a.0 == b.0) {
            found += tied.len() as f64;
            hits += count_edges(tied);
            pr_auc += count_edges(tied) / edges * hits / found;
            let f_score = 2.0 * hits / (found + edges);
            if f_score >= best.0 {
                best = (f_score, found, hits);
            }
        }
        let ((f_score, found, hits), all) = (best, pairs.len() as f64);
        let entropy = |counts: &[f64]| {
            counts.iter().filter(|&&count| count > 0.0).map(|count| -count / all * (count / all).ln()).sum::<f64>()
        };
        let apart = entropy(&[edges, all - edges]) + entropy(&[found, all - found]);
        let together = entropy(&[hits, found - hits, edges - hits, all - found - edges + hits]);
        let squares = |of: fn(&(f64, f64)) -> f64| pairs.iter().map(|pair| of(pair).powi(2)).sum::<f64>();
        Some(Self {
            f_score,
            pr_auc,
            nmi: if apart > 0.0 { 2.0 * (apart - together).max(0.0) / apart } else { 1.0 },
            re_laplacian: (&learned - truth).norm() / truth.norm(),
            re_edge: (squares(|pair| pair.0 - pair.1) / squares(|pair| pair.1)).sqrt(),
            re_degree: (learned.diagonal() - truth.diagonal()).norm() / truth.diagonal().norm(),
        })
    }

    /// In the order of the fields.
    pub fn to_array(self) -> [f64; 6] {
        [self.f_score, self.pr_auc, self.nmi, self.re_laplacian, self.re_edge, self.re_degree]
    }
}
