//! The sampler against posteriors that are small enough to work out exactly.

use nalgebra::DVector;
use rand::SeedableRng;

use super::*;
use crate::solver::kernels::{Matrix, random_matrix};

const DOF: f64 = 40.0;
const DIAGONAL_PRIOR: f64 = 0.1;
const SLAB: f64 = 0.25;

/// One group's log-likelihood `DOF (slopesᵀ x - xᵀ hessian x / 2)`, where `x` has the weights and then the diagonal less 1.
struct Quadratic {
    information: Matrix,
    slopes: DVector<f64>,
    hessian: Matrix,
}

impl Quadratic {
    fn new(pairs: &Pairs, information: Matrix, seed: u64) -> Self {
        let n = pairs.nodes();
        let change = |(i, j): (usize, usize)| {
            let sign = if i == j { 1.0 } else { -1.0 };
            &information * Matrix::from_fn(n, n, |a, b| if (a, b) == (i, j) || (b, a) == (i, j) { sign } else { 0.0 })
        };
        let changes: Vec<Matrix> = pairs.iter().chain((0..n).map(|i| (i, i))).map(change).collect();
        let hessian = Matrix::from_fn(changes.len(), changes.len(), |a, b| {
            ((&changes[a] * &changes[b]).trace() + f64::from(a == b && a >= pairs.len()) * DIAGONAL_PRIOR) / 2.0
        });
        let slopes = &hessian * random_matrix(changes.len(), 1, seed).column(0) * 0.3;
        Self { information, slopes, hessian }
    }

    /// Nodes that all share this much variance, beside 1 of their own.
    fn correlated(pairs: &Pairs, shared: f64, seed: u64) -> Self {
        Self::new(pairs, Matrix::identity(pairs.nodes(), pairs.nodes()).add_scalar(shared), seed)
    }

    fn at(&self, state: &Precision) -> Expansion {
        let pairs = self.slopes.len() - state.diagonal.len();
        let x = (0..pairs).map(|e| state.weight(e)).chain(state.diagonal.iter().map(|k| k - 1.0));
        let slopes = &self.slopes - &self.hessian * DVector::from_vec(x.collect());
        let (pair_slopes, diagonal_slopes) = slopes.as_slice().split_at(pairs);
        Expansion {
            information: self.information.clone(),
            state: state.clone(),
            pair_slopes: pair_slopes.to_vec(),
            diagonal_slopes: diagonal_slopes.to_vec(),
            diagonal_prior: DIAGONAL_PRIOR,
            likelihood_powers: vec![1.0; pair_slopes.len()],
            dof: DOF,
        }
    }

    /// The slopes and the Hessian of the weights alone, for all signals, with the diagonal integrated out.
    fn of_weights(&self) -> (DVector<f64>, Matrix) {
        let pairs = self.slopes.len() - self.information.nrows();
        let covariance = self.hessian.clone().try_inverse().unwrap();
        let hessian = covariance.view((0, 0), (pairs, pairs)).try_inverse().unwrap() * DOF;
        (&hessian * (covariance * &self.slopes).rows(0, pairs), hessian)
    }
}

/// For the first group, each pair's probability and mean weight. Then its probability of differing.
type Marginals = [DVector<f64>; 3];

fn sampled(pairs: &Pairs, groups: &[Quadratic], prior: EdgePrior, passes: usize) -> Marginals {
    let mut sampler = Sampler { prior, ..Sampler::new(pairs, groups.len(), Random::seed_from_u64(1)) };
    let empty = Precision { diagonal: vec![1.0; pairs.nodes()], weights: Vec::new() };
    let mut expansions: Vec<Expansion> = groups.iter().map(|group| group.at(&empty)).collect();
    let mut means: Marginals = std::array::from_fn(|_| DVector::zeros(pairs.len()));
    for _ in 0..passes {
        let draws = sampler.draw(&Vec::from_iter(&expansions), TUNING.sweeps, &()).unwrap();
        expansions
            .iter_mut()
            .zip(&draws.groups)
            .for_each(|(expansion, draws)| expansion.move_to(draws.last.clone(), pairs));
        for (mean, values) in
            means.iter_mut().zip([&draws.groups[0].probability, &draws.groups[0].weight, &draws.differs])
        {
            mean.iter_mut().zip(values).for_each(|(mean, value)| *mean += value / passes as f64);
        }
    }
    means
}

/// Sums over all graphs. With even signs a slab is a whole normal, so each graph's integral has a closed form.
fn enumerated(pairs: usize, groups: &[Quadratic], prior: EdgePrior) -> Marginals {
    // The ways that a pair can be: its prior, and for each of its slabs, the groups that have that value.
    let mut ways: Vec<(f64, Vec<&[usize]>)> = vec![(prior.absent() + prior.free / 4.0, vec![])];
    ways.push((prior.positive + prior.negative, vec![&[0, 1][..groups.len()]]));
    if groups.len() == 2 {
        ways.extend([vec![&[0][..]], vec![&[1]], vec![&[0], &[1]]].map(|slabs| (prior.free / 4.0, slabs)));
    }
    let likelihoods: Vec<_> = groups.iter().map(Quadratic::of_weights).collect();
    let mut sums: Marginals = std::array::from_fn(|_| DVector::zeros(pairs));
    let mut total = 0.0;
    for graph in 0..ways.len().pow(pairs as u32) {
        let way = |e: usize| graph / ways.len().pow(e as u32) % ways.len();
        let slabs: Vec<(usize, &[usize])> =
            (0..pairs).flat_map(|e| ways[way(e)].1.iter().map(move |&of| (e, of))).collect();
        let slopes =
            DVector::from_fn(slabs.len(), |a, _| slabs[a].1.iter().map(|&g| likelihoods[g].0[slabs[a].0]).sum());
        let precision = Matrix::from_fn(slabs.len(), slabs.len(), |a, b| {
            let both = slabs[a].1.iter().filter(|g| slabs[b].1.contains(g));
            both.map(|&g| likelihoods[g].1[(slabs[a].0, slabs[b].0)]).sum::<f64>() + f64::from(a == b) / (SLAB * SLAB)
        });
        let means = precision.clone().try_inverse().unwrap() * &slopes;
        let mass = (0..pairs).map(|e| ways[way(e)].0).product::<f64>() * (means.dot(&slopes) / 2.0).exp()
            / (precision * SLAB * SLAB).determinant().sqrt();
        total += mass;
        for (&(e, _), mean) in slabs.iter().zip(&means).filter(|(slab, _)| slab.1.contains(&0)) {
            sums[0][e] += mass;
            sums[1][e] += mass * mean;
        }
        (0..pairs).filter(|&e| way(e) > 1).for_each(|e| sums[2][e] += mass);
    }
    sums.map(|sum| sum / total)
}

#[track_caller]
fn assert_match(ours: &Marginals, exact: &Marginals) {
    assert!(exact[0].iter().any(|p| (0.2..0.8).contains(p)), "the case is too easy: {}", exact[0]);
    for ((ours, exact), tolerance) in ours.iter().zip(exact).zip([0.02, 0.005, 0.02]) {
        assert!((ours - exact).amax() < tolerance, "{ours} against {exact}");
    }
}

#[test]
fn one_group_matches_the_sum_over_all_graphs() {
    let pairs = Pairs::new(5, |_, _| true);
    let prior = EdgePrior { positive: 0.15, negative: 0.15, free: 0.0, slab: SLAB };
    // The last has patches as well as stars.
    for (shared, passes) in [(0.0, 3000), (0.8, 3000), (4.0, 1000)] {
        let groups = [Quadratic::correlated(&pairs, shared, 2)];
        assert_match(&sampled(&pairs, &groups, prior, passes), &enumerated(pairs.len(), &groups, prior));
    }
}

#[test]
fn two_groups_match_the_sum_over_all_graphs() {
    let pairs = Pairs::new(3, |_, _| true);
    let prior = EdgePrior { positive: 0.15, negative: 0.15, free: 0.2, slab: SLAB };
    let groups = [Quadratic::correlated(&pairs, 0.5, 3), Quadratic::correlated(&pairs, 0.2, 4)];
    assert_match(&sampled(&pairs, &groups, prior, 4000), &enumerated(pairs.len(), &groups, prior));
}

#[test]
fn uneven_signs_match_quadrature() {
    let pairs = Pairs::new(3, |_, _| true);
    let prior = EdgePrior { positive: 0.4, negative: 0.05, free: 0.0, slab: SLAB };
    let groups = [Quadratic::correlated(&pairs, 1.0, 5)];
    let (slopes, hessian) = groups[0].of_weights();
    let slab = |r: f64| {
        let density = 2.0 * (-(r / SLAB).powi(2) / 2.0).exp() / (SLAB * std::f64::consts::TAU.sqrt());
        (r, density * 0.03 * if r > 0.0 { prior.positive } else { prior.negative })
    };
    let points: Vec<(f64, f64)> =
        (-30..30).map(|k| slab(0.03 * (f64::from(k) + 0.5))).chain([(0.0, prior.absent())]).collect();
    let mut sums: Marginals = std::array::from_fn(|_| DVector::zeros(3));
    let mut total = 0.0;
    for index in 0..points.len().pow(3) {
        let chosen = [0, 1, 2].map(|e| points[index / points.len().pow(e) % points.len()]);
        let log_term =
            |e: usize| chosen[e].0 * (slopes[e] - (0..3).map(|f| hessian[(e, f)] * chosen[f].0).sum::<f64>() / 2.0);
        let mass: f64 = (0..3).map(|e| chosen[e].1 * log_term(e).exp()).product();
        total += mass;
        for (e, (weight, _)) in chosen.into_iter().enumerate() {
            sums[0][e] += mass * f64::from(weight != 0.0);
            sums[1][e] += mass * weight;
        }
    }
    assert_match(&sampled(&pairs, &groups, prior, 4000), &sums.map(|sum| sum / total));
}

/// With independent nodes the pairs are independent, so each one's probability is known however many there are.
#[test]
fn pairs_that_are_seldom_visited_are_present_as_often_as_they_should_be() {
    let pairs = Pairs::new(60, |_, _| true);
    let prior = EdgePrior { positive: 0.02, negative: 0.02, free: 0.0, slab: SLAB };
    let mut sampler = Sampler { prior, ..Sampler::new(&pairs, 1, Random::seed_from_u64(1)) };
    let mut expansion = Expansion {
        information: Matrix::identity(60, 60),
        state: Precision { diagonal: vec![1.0; 60], weights: Vec::new() },
        pair_slopes: vec![0.0; pairs.len()],
        diagonal_slopes: vec![0.0; 60],
        diagonal_prior: DIAGONAL_PRIOR,
        likelihood_powers: vec![1.0; pairs.len()],
        dof: DOF,
    };
    let mut edges = 0.0;
    for pass in 0..220 {
        let draws = sampler.draw(&[&expansion], TUNING.sweeps, &()).unwrap();
        expansion.move_to(draws.groups[0].last.clone(), &pairs);
        edges += f64::from(pass >= 20) * draws.counts.edges / 200.0;
    }
    let odds = 0.04 / 0.96 / (1.0 + DOF * SLAB * SLAB).sqrt();
    let expected = pairs.len() as f64 * odds / (1.0 + odds);
    assert!((edges / expected - 1.0).abs() < 0.05, "{edges} against {expected}");
}

/// Held still, the diagonal entries of two correlated nodes would leave their pair a far narrower likelihood, around its present value.
#[test]
fn a_pairs_diagonal_entries_follow_its_move() {
    let pairs = Pairs::new(2, |_, _| true);
    let prior = EdgePrior { positive: 0.15, negative: 0.15, free: 0.0, slab: SLAB };
    let groups = [Quadratic::correlated(&pairs, 1.5, 1)];
    assert!(groups[0].of_weights().1[0] < 0.3 * DOF * groups[0].hessian[0]);
    let exact = enumerated(1, &groups, prior);
    let expansion = groups[0].at(&Precision { diagonal: vec![1.3, 0.8], weights: vec![(0, 0.1)] });
    let screened = Screen::new(&[&expansion], prior).weigh(0, (0, 1)).weight(0);
    // With them integrated out, one pass is exact wherever it starts.
    let swept = sampled(&pairs, &groups, prior, 1)[1][0];
    assert!((screened - exact[1][0]).abs() < 1e-7 && (swept - exact[1][0]).abs() < 1e-7);
}
