//! The values that the sampler is tuned by. None is a parameter of a job: users have nothing to tune.

/// Gaussian noise below this share of every node's variance is fitted as part of the signal.
pub const NEGLIGIBLE_NOISE: f64 = 0.01;

/// The default of `max_iterations`, which is the most passes of a chain.
pub const DEFAULT_PASSES: usize = 40;

pub struct Tuning {
    /// Chains are added until their two halves have this Jaccard index, and one doubts at most this share of the pairs
    /// that the other is sure of. Two seeds then differ less still, as each has both halves.
    pub enough_agreement: f64,
    pub most_contradicted: f64,
    /// The most chains, and the most that nodes times chains may be, beyond the first two.
    pub most_chains: usize,
    pub node_chains: usize,
    /// A pass is calm if the precision of no direction differs between its mean draw and the centre by more than this
    /// share, and its expected edges differ from the last pass's by no more than this one.
    pub close_distance: f64,
    pub steady_share: f64,
    /// A chain has settled after calm passes in a row that make up this part of all its passes, and at least two.
    pub calm_divisor: usize,
    /// A centre that has settled counts as the mean of this many passes.
    pub settled_passes: usize,
    /// The passes that a chain's draws take to reach centres that another has found.
    pub joining_passes: usize,
    /// Two settled chains are compared after this part of their passes, and stop if they are no further apart than this.
    pub early_divisor: usize,
    pub same_distance: f64,

    /// The slab's first standard deviation, a middling partial correlation. It counts as one edge in the updates.
    pub first_slab: f64,
    /// A narrower slab is hard to tell from the spike, so the rate of edges could grow with no evidence against it.
    pub least_slab: f64,
    /// A few very strong edges must not widen the slab further, as each weak edge would pay for that in prior odds.
    pub most_slab: f64,
    /// A random precision stays positive definite while `nodes rate slab²` is under 1/4 (Wigner's semicircle).
    /// This leaves a margin.
    pub most_spread: f64,
    /// Added to `most_spread` over the number of nodes, since small matrices stay inside the semicircle.
    pub small_matrix_spread: f64,
    /// An edge is never sure beforehand, however few the nodes.
    pub most_edge_rate: f64,

    /// The Gibbs sweeps in a pass. A mean over draws errs most for pairs whose probability is near a half, so there
    /// are `sweeps_when_uncertain` times the share of such pairs, within these bounds.
    pub sweeps: Sweeps,
    pub sweeps_when_uncertain: f64,
    /// The warm-up needs no exact means, and that of a wide table that may settle is dear.
    pub warm_up_sweeps: Sweeps,
    pub wide_warm_up_sweeps: Sweeps,
    /// The absent pairs that a pass draws: this many a node and one for each edge, and at least `least_absent`.
    pub absent_per_node: f64,
    pub least_absent: f64,
    /// A block costs the cube of its pairs, so a node with more candidates than this has several stars.
    pub star_pairs: usize,
    /// Patches are used where a quarter of the nodes have a variance inflation factor above this. A star's pairs are
    /// then tied to those around it, and cannot move far alone.
    pub patch_inflation: f64,
    /// The number of candidates times the square of a patch's pairs, which is what all patches cost.
    pub patch_work: f64,
    /// The draws of each pair in a patch. Setting a patch up costs about as much as this many.
    pub patch_rounds: usize,
    /// One pass in this many has patches.
    pub patch_period: usize,

    /// The weight, in signals, of the prior on a diagonal entry. It only keeps the entry finite.
    pub prior_signals: f64,
    /// The same outside the Gaussian family. It holds a latent variance near 1, which binary and sparse data barely
    /// determine.
    pub scale_signals: f64,
    /// The same where noise is over `noisy_share` of the usual node's variance. The scores fix each latent variance,
    /// so it must not wander under the noise.
    pub noisy_signals: f64,
    pub noisy_share: f64,
    /// The variance of a flat level, in units of its nodes'. It is large enough that only contrasts count.
    pub flat_level: f64,
    pub careful_steps: StepBounds,
    /// For a wide table that may settle, where each expansion is dear. Sites would swing under these.
    pub bold_steps: StepBounds,
    /// An expansion is kept until the centre's steps since may have changed a direction's precision by this share.
    pub most_drift: f64,
}

#[derive(Clone, Copy)]
pub struct Sweeps {
    pub least: usize,
    pub most: usize,
}

/// The expansion holds only near the centre, which bounds the centre's steps.
#[derive(Clone, Copy)]
pub struct StepBounds {
    /// In one pass the precision of no direction may fall or rise by more than these shares. A fall is the more
    /// dangerous, as it leads toward a singular precision.
    pub fall: f64,
    pub rise: f64,
    /// The longest step, as a share of the way to the mean draw. A whole step would overshoot.
    pub length: f64,
}

pub const TUNING: Tuning = Tuning {
    enough_agreement: 0.8,
    most_contradicted: 0.05,
    most_chains: 16,
    node_chains: 8000,
    close_distance: 0.4,
    steady_share: 0.03,
    calm_divisor: 20,
    settled_passes: 6,
    joining_passes: 2,
    early_divisor: 7,
    same_distance: 0.002,
    first_slab: 0.2,
    least_slab: 0.1,
    most_slab: 0.3,
    most_spread: 0.2,
    small_matrix_spread: 4.0,
    most_edge_rate: 0.9,
    sweeps: Sweeps { least: 2, most: 8 },
    sweeps_when_uncertain: 25.0,
    warm_up_sweeps: Sweeps { least: 2, most: 4 },
    wide_warm_up_sweeps: Sweeps { least: 1, most: 4 },
    absent_per_node: 2.0,
    least_absent: 200.0,
    star_pairs: 24,
    patch_inflation: 3.0,
    patch_work: 4e8,
    patch_rounds: 16,
    patch_period: 3,
    prior_signals: 4.0,
    scale_signals: 30.0,
    noisy_signals: 100.0,
    noisy_share: 0.05,
    flat_level: 100.0,
    careful_steps: StepBounds { fall: 0.3, rise: 0.5, length: 0.5 },
    bold_steps: StepBounds { fall: 0.5, rise: 1.0, length: 0.75 },
    most_drift: 0.2,
};
