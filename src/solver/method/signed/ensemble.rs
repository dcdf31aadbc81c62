//! The chains of one fit, and how much work they are given.
//!
//! Chains run two at a time, and each of the two adds its passes to one half of the result. On a wide table the first two
//! stop early if they give the same answer. While the halves disagree, two more chains run. More passes would not do as
//! well: where nodes are near copies, a chain keeps to the graphs around its own centre however long it runs.

use super::Params;
use super::chain::Chain;
use super::model::{Learned, Model};
use super::posterior::{Comparison, DrawLimit, Marginals};
use super::tuning::{DEFAULT_PASSES, TUNING};
use crate::solver::graph_step::Pairs;
use crate::solver::method::Overlap;
use crate::solver::progress::{Span, Tracker};
use crate::solver::{Iteration, Monitor, Stopped};

/// The share of the progress that the first two chains stand for, where more may follow.
const FIRST_SHARE: f64 = 0.7;

/// The share of it that is left for the results that are made after the last pass.
pub const LAST_SHARE: f64 = 0.03;

/// What all chains found together.
pub struct Pooled<'a> {
    /// With the mean of the chains' centres.
    pub models: Vec<Model<'a>>,
    pub marginals: Marginals,
    /// Of the two halves.
    pub overlap: Overlap,
    pub chains: usize,
    /// The first chain's.
    pub history: Vec<Iteration>,
    pub stalls: usize,
}

struct Ensemble<'a> {
    pairs: &'a Pairs,
    params: Params,
    halves: [Marginals; 2],
    /// For each group, the mean over the chains that have ended.
    learned: Vec<Learned>,
    chains: usize,
    history: Vec<Iteration>,
    stalls: usize,
}

/// The first two chains start from the models `first`, and any others from those that `start` makes.
pub fn run<'a>(
    first: Vec<Model<'a>>,
    start: impl Fn() -> Result<Vec<Model<'a>>, Stopped>,
    pairs: &'a Pairs,
    (params, limit): (Params, DrawLimit),
    monitor: &dyn Monitor,
) -> Result<Pooled<'a>, Stopped> {
    let halves = [(); 2].map(|()| Marginals::new(first.len(), pairs.len(), limit));
    let mut ensemble =
        Ensemble { pairs, params, halves, learned: Vec::new(), chains: 0, history: Vec::new(), stalls: 0 };
    let most = most_chains(pairs.nodes(), params);
    let mut models = first;
    loop {
        let span = Span { monitor, from: share_done(ensemble.chains, most), to: share_done(ensemble.chains + 2, most) };
        let comparison;
        (models, comparison) = ensemble.add_two(models, &span)?;
        if ensemble.chains >= most || is_enough(comparison) {
            return ensemble.pooled(models, comparison.overlap, monitor);
        }
        drop(models);
        models = start()?;
    }
}

/// A run that the user cut short is not lengthened, and a prediction does not depend on which of two copies has an edge.
fn most_chains(nodes: usize, params: Params) -> usize {
    let affordable = (TUNING.node_chains / nodes / 2 * 2).clamp(2, TUNING.most_chains);
    if params.passes < DEFAULT_PASSES || params.is_prediction { 2 } else { affordable }
}

fn share_done(chains: usize, most: usize) -> f64 {
    let share = match chains {
        0 => 0.0,
        _ if chains == most => 1.0,
        _ => FIRST_SHARE + (1.0 - FIRST_SHARE) * (chains - 2) as f64 / (most - 2) as f64,
    };
    (1.0 - LAST_SHARE) * share
}

/// One pair on the border is no reason to go on.
fn is_enough(comparison: Comparison) -> bool {
    let Comparison { overlap, sure, contradicted, .. } = comparison;
    (overlap.both + 1) as f64 >= TUNING.enough_agreement * overlap.either as f64
        && overlap.agreement() >= Overlap::SETTLED
        && contradicted as f64 <= TUNING.most_contradicted * sure as f64
}

impl<'a> Ensemble<'a> {
    /// Runs two chains from these models, and gives back those of the first, with how the halves then compare.
    fn add_two(
        &mut self,
        models: Vec<Model<'a>>,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<Model<'a>>, Comparison), Stopped> {
        let tracker = Tracker::new(monitor, 2);
        let tasks = [tracker.task(0), tracker.task(1)];
        let monitors: [&dyn Monitor; 2] = [&tasks[0], &tasks[1]];
        let chain = |models, index| Chain::new(models, self.pairs, self.params, self.chains + index);
        let mut chains = [chain(models.clone(), 0), chain(models, 1)];
        let have_settled = self.warm_up(&mut chains, monitors)?;

        let all = self.params.passes.div_ceil(2);
        let few = if have_settled && self.chains == 0 { all.div_ceil(TUNING.early_divisor) } else { all };
        self.sample(&mut chains, few, monitors)?;
        let mut comparison = self.compare();
        if few < all && comparison.distance > TUNING.same_distance {
            self.sample(&mut chains, all - few, monitors)?;
            comparison = self.compare();
        }
        chains.iter().for_each(|chain| self.count(chain));
        let [first, _] = chains;
        Ok((first.models, comparison))
    }

    /// Says whether both chains have settled.
    fn warm_up(&self, [first, second]: &mut [Chain<'a>; 2], monitors: [&dyn Monitor; 2]) -> Result<bool, Stopped> {
        if !first.can_settle() {
            let (ours, theirs) = rayon::join(|| first.warm_up(monitors[0]), || second.warm_up(monitors[1]));
            return ours.and(theirs).map(|_| false);
        }
        // A wide table's expansions are most of the work, and use all cores. Once one holds for all of a chain's draws,
        // another chain would only find it again.
        if !first.warm_up(monitors[0])? {
            return second.warm_up(monitors[1]).map(|_| false);
        }
        second.join(first, monitors[1]).map(|()| true)
    }

    fn sample(&mut self, chains: &mut [Chain; 2], passes: usize, monitors: [&dyn Monitor; 2]) -> Result<(), Stopped> {
        let ([first, second], [ours, theirs]) = (chains, &mut self.halves);
        let (ours, theirs) =
            rayon::join(|| first.sample(passes, ours, monitors[0]), || second.sample(passes, theirs, monitors[1]));
        ours.and(theirs)
    }

    fn compare(&self) -> Comparison {
        self.halves[0].compare(&self.halves[1], self.params.fdr)
    }

    /// Takes in a chain that has ended.
    fn count(&mut self, chain: &Chain) {
        let learned = chain.models.iter().map(Model::learned);
        self.chains += 1;
        self.stalls += chain.stalls;
        if self.chains == 1 {
            self.history.clone_from(&chain.history);
            self.learned = learned.collect();
        } else {
            let share = (self.chains as f64).recip();
            self.learned = self.learned.iter().zip(learned).map(|(mean, own)| mean.toward(&own, share)).collect();
        }
    }

    fn pooled(self, models: Vec<Model<'a>>, overlap: Overlap, monitor: &dyn Monitor) -> Result<Pooled<'a>, Stopped> {
        let Self { halves: [ours, theirs], learned, chains, history, stalls, .. } = self;
        let marginals = ours.pooled_with(theirs);
        let models = models.into_iter().zip(learned).map(|(model, learned)| model.with(learned, monitor));
        Ok(Pooled { models: models.collect::<Result<_, _>>()?, marginals, overlap, chains, history, stalls })
    }
}
