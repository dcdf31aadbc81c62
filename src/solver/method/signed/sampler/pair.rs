//! One pair's posterior, given all other entries: absent, positive, negative or, with groups, free to differ.

use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use super::Random;
use super::prior::EdgePrior;
use crate::solver::kernels::distributions::scaled_two_sided_tail;
use crate::solver::kernels::simd::exp;

/// A partial correlation `r` has the likelihood `exp(slope r - curvature r² / 2)`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Likelihood {
    pub slope: f64,
    pub curvature: f64,
}

/// The posterior of a partial correlation that is 0, or has a half-normal prior of either sign.
#[derive(Clone, Copy, Default)]
struct SpikeAndSlab {
    /// The probabilities of the three.
    absent: f64,
    positive: f64,
    negative: f64,
    mean: f64,
    /// The marginal likelihood over `exp(z² / 2)`, so that it does not overflow.
    mass: f64,
    /// The slabs are the two sides of `N(z sd, sd²)`.
    z: f64,
    sd: f64,
}

impl SpikeAndSlab {
    /// `rates` are the prior weights of absent, positive and negative.
    #[inline(always)]
    fn new(likelihood: Likelihood, slab: f64, rates: [f64; 3]) -> Self {
        // The posterior's standard deviation, as a share of the slab's.
        let narrowing = (likelihood.curvature * slab * slab + 1.0).sqrt().recip();
        let sd = narrowing * slab;
        let z = likelihood.slope * sd;
        let density = exp(-z * z / 2.0);
        let far = density * scaled_two_sided_tail(z.abs());
        let above = if z > 0.0 { 2.0 - far } else { far };
        let below = if z > 0.0 { far } else { 2.0 - far };
        let up = rates[1] * narrowing;
        let down = rates[2] * narrowing;
        let absent = rates[0] * density;
        let positive = up * above;
        let negative = down * below;
        let moment = sd * (z * (positive + negative) + (up - down) * density * (FRAC_2_SQRT_PI / SQRT_2));
        let mass = absent + positive + negative;
        let scale = mass.recip();
        Self {
            absent: absent * scale,
            positive: positive * scale,
            negative: negative * scale,
            mean: moment * scale,
            mass,
            z,
            sd,
        }
    }

    #[inline(always)]
    fn present(&self) -> f64 {
        self.positive + self.negative
    }

    fn log_mass(&self) -> f64 {
        self.z * self.z / 2.0 + self.mass.ln()
    }

    fn draw(&self, random: &mut Random) -> f64 {
        let choice = random.random::<f64>();
        if choice < self.positive {
            self.sd * excess_over(-self.z, random)
        } else if choice < self.present() {
            -self.sd * excess_over(self.z, random)
        } else {
            0.0
        }
    }
}

/// How far a standard normal is above `low`, given that it is (Robert 1995).
fn excess_over(low: f64, random: &mut Random) -> f64 {
    // The loops end after two tries on average. The count only guards against a NaN.
    for _ in 0..1000 {
        if low < 0.3 {
            let z: f64 = random.sample(StandardNormal);
            if z > low {
                return z - low;
            }
        } else {
            let rate = (low + (low * low + 4.0).sqrt()) / 2.0;
            let excess = random.sample::<f64, _>(Exp1) / rate;
            if random.random::<f64>() < (-(low + excess - rate).powi(2) / 2.0).exp() {
                return excess;
            }
        }
    }
    f64::NAN
}

/// The pairs that are weighed side by side.
pub const LANES: usize = 128;

/// The posteriors of many pairs of one group, laid out so that the work on them vectorises.
pub struct PairLanes {
    pub slopes: [f64; LANES],
    pub curvatures: [f64; LANES],
    pub positive: [f64; LANES],
    pub negative: [f64; LANES],
    pub weights: [f64; LANES],
    pub odds: [f64; LANES],
}

impl PairLanes {
    pub fn new() -> Self {
        let zeros = [0.0; LANES];
        Self { slopes: zeros, curvatures: zeros, positive: zeros, negative: zeros, weights: zeros, odds: zeros }
    }

    /// From the slopes and curvatures, the rest, exactly as [`PairPosterior`] has them.
    #[inline(always)]
    pub fn weigh(&mut self, prior: &EdgePrior) {
        let rates = [prior.absent(), prior.positive, prior.negative];
        for k in 0..LANES {
            let likelihood = Likelihood { slope: self.slopes[k], curvature: self.curvatures[k] };
            let posterior = SpikeAndSlab::new(likelihood, prior.slab, rates);
            self.positive[k] = posterior.positive;
            self.negative[k] = posterior.negative;
            self.weights[k] = posterior.mean;
            self.odds[k] = (posterior.present() / posterior.absent).min(1e300);
        }
    }
}

/// The posterior of one pair in all groups.
pub struct PairPosterior {
    /// With the same value in all groups.
    shared: SpikeAndSlab,
    /// Free to differ, it is absent in each group with even odds. `None` for a group that lacks one of the nodes.
    apart: Vec<Option<SpikeAndSlab>>,
    /// The probability that it is free to differ.
    pub free: f64,
}

impl PairPosterior {
    pub fn new(groups: usize) -> Self {
        Self { shared: SpikeAndSlab::default(), apart: vec![Some(SpikeAndSlab::default()); groups], free: 0.0 }
    }

    /// From each group's likelihood. The prior odds of an edge are multiplied by `odds`.
    #[inline(always)]
    pub fn weigh(&mut self, likelihoods: &[Option<Likelihood>], prior: &EdgePrior, odds: f64) {
        let add = |a: Likelihood, b: &Likelihood| Likelihood {
            slope: a.slope + b.slope,
            curvature: a.curvature + b.curvature,
        };
        let together = likelihoods.iter().flatten().fold(Likelihood::default(), add);
        self.shared =
            SpikeAndSlab::new(together, prior.slab, [prior.absent(), prior.positive * odds, prior.negative * odds]);
        if likelihoods.len() > 1 {
            let mut log_odds = (prior.free * odds).ln() - self.shared.log_mass();
            for (apart, likelihood) in self.apart.iter_mut().zip(likelihoods) {
                *apart = likelihood.map(|likelihood| SpikeAndSlab::new(likelihood, prior.slab, [0.5, 0.25, 0.25]));
                log_odds += apart.as_ref().map_or(0.0, SpikeAndSlab::log_mass);
            }
            self.free = 1.0 / (1.0 + (-log_odds).exp());
        }
    }

    /// The probability of being positive in all groups.
    #[inline(always)]
    pub fn positive(&self) -> f64 {
        (1.0 - self.free) * self.shared.positive
    }

    #[inline(always)]
    pub fn negative(&self) -> f64 {
        (1.0 - self.free) * self.shared.negative
    }

    /// The odds against being absent from all groups by the prior's first choice.
    #[inline(always)]
    pub fn odds(&self) -> f64 {
        let absent = (1.0 - self.free) * self.shared.absent;
        ((self.free + (1.0 - self.free) * self.shared.present()) / absent).min(1e300)
    }

    #[inline(always)]
    fn mean_in(&self, group: usize, of: impl Fn(&SpikeAndSlab) -> f64) -> f64 {
        let Some(apart) = &self.apart[group] else { return 0.0 };
        let shared = of(&self.shared);
        if self.free > 0.0 { shared + self.free * (of(apart) - shared) } else { shared }
    }

    /// The probability of an edge in a group.
    #[inline(always)]
    pub fn probability(&self, group: usize) -> f64 {
        self.mean_in(group, SpikeAndSlab::present)
    }

    /// The mean partial correlation in a group.
    #[inline(always)]
    pub fn weight(&self, group: usize) -> f64 {
        self.mean_in(group, |posterior| posterior.mean)
    }

    /// The probability that the groups that have both nodes are not all alike.
    pub fn differs(&self) -> f64 {
        let apart = self.apart.iter().flatten();
        let absent: f64 = apart.clone().map(|apart| apart.absent).product();
        if apart.count() > 1 { self.free * (1.0 - absent) } else { 0.0 }
    }

    /// Draws the pair's value in each group.
    pub fn draw(&self, random: &mut Random, values: &mut [f64]) {
        let free = self.free > 0.0 && random.random::<f64>() < self.free;
        let shared = if free { 0.0 } else { self.shared.draw(random) };
        for (value, apart) in values.iter_mut().zip(&self.apart) {
            *value = apart.map_or(0.0, |apart| if free { apart.draw(random) } else { shared });
        }
    }
}
