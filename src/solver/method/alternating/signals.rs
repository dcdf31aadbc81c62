//! The signal step: for each signal, a damped Newton step that keeps `1ᵀy = 0`.
//!
//! The Hessians `diag(curvature) + beta L + 2 gamma I` differ between signals only on the diagonal, so conjugate
//! gradients run on a whole block at once, with one matrix product an iteration.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::{Params, shifted};
use crate::solver::data::{Block, FitData};
use crate::solver::family::Derivatives;
use crate::solver::kernels::blocks::{Lane, MAX_WIDTH};
use crate::solver::kernels::dense::multiply;
use crate::solver::kernels::simd::{sum, vectorised};
use crate::solver::kernels::sparse::{Columns, SparseSymmetric};
use crate::solver::kernels::{Matrix, column, column_mut};
use crate::solver::{Monitor, Stopped, check};

/// The relative residual at which a Newton direction is taken as exact. The next step mends most of the
/// error, and the Laplacian ends within about 1e-4 of where exact directions lead.
const TOLERANCE: f64 = 1e-3;

/// The longest move of a latent value in one step, on the log or logit scale.
const LONGEST_MOVE: f64 = 20.0;

pub struct SignalStep<'a> {
    pub data: &'a FitData<'a>,
    pub params: Params,
    pub offsets: &'a [f64],
    /// `beta L`.
    pub laplacian: &'a Smoother,
}

/// A Laplacian, in the form that multiplies a block quickest.
pub struct Smoother {
    degrees: Vec<f64>,
    form: Form,
}

enum Form {
    Dense(Matrix),
    Sparse(Columns),
}

impl Smoother {
    pub fn new(laplacian: SparseSymmetric) -> Self {
        let form = laplacian.columns().map_or_else(|| Form::Dense(laplacian.dense()), Form::Sparse);
        Self { degrees: laplacian.diagonal, form }
    }

    fn multiply(&self, out: &mut Matrix, signals: &Matrix) {
        match &self.form {
            Form::Dense(laplacian) => multiply(out, signals, laplacian),
            Form::Sparse(columns) => columns.multiply(out, signals),
        }
    }
}

/// Matrices in a block's shape.
struct Scratch {
    /// The likelihood's part of the Hessian, with `2 gamma`.
    diagonal: Matrix,
    /// The inverse of the Hessian's diagonal.
    scale: Matrix,
    /// The penalties' gradient.
    pull: Matrix,
    residual: Matrix,
    search: Matrix,
    product: Matrix,
    direction: Matrix,
}

/// Scratch that no thread is using, kept from one iteration to the next.
#[derive(Default)]
pub struct ScratchPool(Mutex<Vec<Scratch>>);

impl ScratchPool {
    fn lend<T>(&self, block: &Block, work: impl FnOnce(&mut Scratch) -> T) -> T {
        let pool = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = pool().extract_if(.., |scratch| scratch.pull.nrows() == block.width()).next();
        let mut scratch = spare.unwrap_or_else(|| {
            let [diagonal, scale, pull, residual, search, product, direction] = std::array::from_fn(|_| block.zeros());
            Scratch { diagonal, scale, pull, residual, search, product, direction }
        });
        let result = work(&mut scratch);
        pool().push(scratch);
        result
    }
}

impl SignalStep<'_> {
    /// Moves the signals, and gives the negative log-likelihood and time penalty from before the move.
    pub fn run(&self, signals: &mut [Matrix], pool: &ScratchPool, monitor: &dyn Monitor) -> Result<f64, Stopped> {
        // Every signal moves against its neighbours' old values, so those at the blocks' ends are set aside.
        let row = |y: &Matrix, j: usize| y.row(j).iter().copied().collect::<Vec<f64>>();
        let ends: Vec<[Vec<f64>; 2]> = signals.iter().map(|y| [row(y, 0), row(y, y.nrows() - 1)]).collect();
        let step = |(k, (block, y)): (usize, (&Block, &mut Matrix))| {
            let neighbours = [&ends[k.saturating_sub(1)][1], &ends[(k + 1).min(ends.len() - 1)][0]];
            let links = self.links(block);
            pool.lend(block, |scratch| {
                let (log_likelihood, roughness) =
                    vectorised!({ self.linearise(block, y, neighbours, &links, scratch) });
                vectorised!({ self.solve(scratch, monitor) })?;
                vectorised!({ self.advance(block, y, &log_likelihood, &links, scratch) });
                Ok(self.params.gamma / 2.0 * roughness - sum(&log_likelihood))
            })
        };
        let blocks = self.data.blocks.par_iter().zip(signals).enumerate().with_max_len(1);
        let objectives: Vec<f64> = blocks.map(step).collect::<Result<_, Stopped>>()?;
        Ok(objectives.iter().sum())
    }

    /// 1 where a signal follows on from the one before it, for the block's signals and the next.
    fn links(&self, block: &Block) -> Vec<f64> {
        (block.start..=block.start + block.width()).map(|j| f64::from(self.data.follows_on(j))).collect()
    }

    /// Fills in the Newton system. Gives each signal's log-likelihood, and the sum of squared steps in time.
    #[inline(always)]
    fn linearise(
        &self,
        block: &Block,
        y: &Matrix,
        neighbours: [&Vec<f64>; 2],
        links: &[f64],
        scratch: &mut Scratch,
    ) -> (Lane, f64) {
        let width = block.width().min(MAX_WIDTH);
        let gamma = self.params.gamma;
        let mut terms = Derivatives::ZERO;
        let mut lane = [0.0; MAX_WIDTH];
        let mut log_likelihood = [0.0; MAX_WIDTH];
        let mut roughness = 0.0;
        // A missing cell of an isolated node has no curvature at all.
        let least = 1e-12 * sum(&self.laplacian.degrees) / y.ncols() as f64 + 1e-100;
        self.laplacian.multiply(&mut scratch.pull, y);
        for (i, &offset) in self.offsets.iter().enumerate() {
            let y = &column(y, i)[..width];
            let pull = &mut column_mut(&mut scratch.pull, i)[..width];
            if gamma > 0.0 {
                for j in 0..width {
                    let before = links[j] * (y[j] - if j > 0 { y[j - 1] } else { neighbours[0][i] });
                    let after = links[j + 1] * (y[j] - if j + 1 < width { y[j + 1] } else { neighbours[1][i] });
                    pull[j] += gamma * (before + after);
                    roughness += before * before;
                }
            }
            self.data.family.derivatives(block.cells(i), shifted(y, offset, &mut lane), self.params.lambda, &mut terms);
            let diagonal = &mut column_mut(&mut scratch.diagonal, i)[..width];
            let scale = &mut column_mut(&mut scratch.scale, i)[..width];
            let residual = &mut column_mut(&mut scratch.residual, i)[..width];
            let degree = self.laplacian.degrees[i];
            for j in 0..width {
                diagonal[j] = terms.curvature[j] + 2.0 * gamma + least;
                scale[j] = 1.0 / (diagonal[j] + degree);
                residual[j] = terms.score[j] - pull[j];
                log_likelihood[j] += terms.log_likelihood[j];
            }
        }
        (log_likelihood, roughness)
    }

    /// Projected, preconditioned conjugate gradients. Taking from each residual the constant that makes its
    /// preconditioned form sum to zero keeps every search direction inside the constraint.
    #[inline(always)]
    fn solve(&self, scratch: &mut Scratch, monitor: &dyn Monitor) -> Result<(), Stopped> {
        let Scratch { diagonal, scale, residual, search, product, direction, .. } = scratch;
        let width = scale.nrows().min(MAX_WIDTH);
        let nodes = scale.ncols();
        let [mut total_scale, mut level, mut size, mut carry] = [[0.0; MAX_WIDTH]; 4];
        for i in 0..nodes {
            let scale = &column(scale, i)[..width];
            let residual = &column(residual, i)[..width];
            for j in 0..width {
                total_scale[j] += scale[j];
                level[j] += scale[j] * residual[j];
            }
        }
        (0..width).for_each(|j| level[j] /= total_scale[j]);
        for i in 0..nodes {
            let scale = &column(scale, i)[..width];
            let residual = &column(residual, i)[..width];
            (0..width).for_each(|j| size[j] += scale[j] * (residual[j] - level[j]).powi(2));
        }
        // Huge counts swamp the first residual, so on the log scale it is also held to an absolute size.
        let most = if self.data.family.quadratic() { f64::INFINITY } else { 1e3 * nodes as f64 };
        let goal = size.map(|size| size.min(most) * TOLERANCE * TOLERANCE);
        direction.fill(0.0);
        search.fill(0.0);

        for _ in 0..10 * nodes.min(50) {
            check(monitor)?;
            if (0..width).all(|j| size[j] <= goal[j]) {
                break;
            }
            for i in 0..nodes {
                let scale = &column(scale, i)[..width];
                let residual = &column(residual, i)[..width];
                let search = &mut column_mut(search, i)[..width];
                (0..width).for_each(|j| search[j] = scale[j] * (residual[j] - level[j]) + carry[j] * search[j]);
            }
            self.laplacian.multiply(product, search);
            let mut length = [0.0; MAX_WIDTH];
            for i in 0..nodes {
                let diagonal = &column(diagonal, i)[..width];
                let search = &column(search, i)[..width];
                let product = &column(product, i)[..width];
                (0..width).for_each(|j| length[j] += (product[j] + diagonal[j] * search[j]) * search[j]);
            }
            for j in 0..width {
                length[j] = if (size[j] > goal[j]) & (length[j] > 0.0) { size[j] / length[j] } else { 0.0 };
            }
            let [mut sums, mut squares] = [[0.0; MAX_WIDTH]; 2];
            for i in 0..nodes {
                let search = &column(search, i)[..width];
                let direction = &mut column_mut(direction, i)[..width];
                (0..width).for_each(|j| direction[j] += length[j] * search[j]);
                let scale = &column(scale, i)[..width];
                let product = &column(product, i)[..width];
                let diagonal = &column(diagonal, i)[..width];
                let residual = &mut column_mut(residual, i)[..width];
                for j in 0..width {
                    residual[j] -= level[j] + length[j] * (product[j] + diagonal[j] * search[j]);
                    sums[j] += scale[j] * residual[j];
                    squares[j] += scale[j] * residual[j] * residual[j];
                }
            }
            for j in 0..width {
                level[j] = sums[j] / total_scale[j];
                let next = if length[j] > 0.0 { squares[j] - level[j] * sums[j] } else { 0.0 };
                (carry[j], size[j]) = (if next > 0.0 { next / size[j] } else { 0.0 }, next);
            }
        }
        Ok(())
    }

    /// Moves each signal by `step` along its direction, or by less where that would raise its objective.
    #[inline(always)]
    fn advance(&self, block: &Block, y: &mut Matrix, log_likelihood: &Lane, links: &[f64], scratch: &mut Scratch) {
        let Scratch { pull, product, direction, .. } = scratch;
        let width = block.width().min(MAX_WIDTH);
        // Along the direction the penalties change by `slope t + bend t² / 2`.
        let [mut slope, mut bend, mut squares, mut longest] = [[0.0; MAX_WIDTH]; 4];
        self.laplacian.multiply(product, direction);
        for i in 0..y.ncols() {
            let d = &column(direction, i)[..width];
            let pull = &column(pull, i)[..width];
            let product = &column(product, i)[..width];
            for j in 0..width {
                slope[j] += d[j] * pull[j];
                bend[j] += d[j] * product[j];
                squares[j] += d[j] * d[j];
                longest[j] = d[j].abs().max(longest[j]);
            }
        }
        (0..width).for_each(|j| bend[j] += self.params.gamma * (links[j] + links[j + 1]) * squares[j]);
        let limit = if self.data.family.quadratic() { f64::INFINITY } else { LONGEST_MOVE };
        let mut length = longest.map(|longest| self.params.step.min(limit / longest));

        let mut terms = Derivatives::ZERO;
        let mut eta = [0.0; MAX_WIDTH];
        for halvings in 0..=30 {
            let mut moved = [0.0; MAX_WIDTH];
            for (i, &offset) in self.offsets.iter().enumerate() {
                let y = &column(y, i)[..width];
                let d = &column(direction, i)[..width];
                (0..width).for_each(|j| eta[j] = y[j] + length[j] * d[j] + offset);
                self.data.family.derivatives(block.cells(i), &eta[..width], self.params.lambda, &mut terms);
                (0..width).for_each(|j| moved[j] += terms.log_likelihood[j]);
            }
            let mut settled = true;
            for j in 0..width {
                let rise = log_likelihood[j] - moved[j] + length[j] * (slope[j] + length[j] * bend[j] / 2.0);
                if rise > 1e-13 * log_likelihood[j].abs() {
                    (length[j], settled) = (if halvings < 30 { length[j] / 2.0 } else { 0.0 }, false);
                }
            }
            if settled {
                break;
            }
        }
        for i in 0..y.ncols() {
            let y = &mut column_mut(y, i)[..width];
            let d = &column(direction, i)[..width];
            (0..width).for_each(|j| y[j] += length[j] * d[j]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::data::{Observations, Subset};
    use crate::solver::graph_step::Pairs;
    use crate::solver::kernels::random_matrix;
    use crate::solver::method::Stop;
    use crate::solver::{Family, GraphStep, Inputs, Labels, Table, family};

    /// Three trials of 50 signals, so that one trial spans two blocks.
    #[test]
    fn the_step_matches_a_dense_solve_and_never_links_two_trials() {
        let (n, m, gamma) = (6, 150, 0.3);
        let mut x = random_matrix(n, m, 1).map(|u| (2.0 * u + 2.0).floor());
        x[(2, 7)] = f64::NAN;
        let table = Table::new(x.clone(), Labels::numbered(n, 50).with_trials(3)).unwrap();
        let observations = Observations::new(table, Family::Poisson, &mut Inputs::default()).unwrap();
        let noise = family::kernels(Family::Poisson, 0.0);
        let columns: Vec<usize> = (0..m).collect();
        let subset = Subset { nodes: &[0, 1, 2, 3, 4, 5], columns: &columns };
        let data = FitData::new(&observations, observations.sizes(), subset, Pairs::new(n, |_, _| true), &*noise);
        let sparse = data.pairs.laplacian(random_matrix(15, 1, 2).abs().as_slice());
        let laplacian = sparse.dense();
        let stop = Stop { max_iterations: 1, tolerance: 0.0 };
        let params = Params { beta: 1.0, alpha: 0.0, lambda: 0.0, gamma, step: 0.5, graph_step: GraphStep::Cgl, stop };
        let (mut signals, offsets) = data.transformed();
        let joined = |signals: &[Matrix]| Matrix::from_fn(n, m, |i, j| signals[j / 128][(j % 128, i)]);
        let y = joined(&signals);
        SignalStep { data: &data, params, offsets: &offsets, laplacian: &Smoother::new(sparse) }
            .run(&mut signals, &ScratchPool::default(), &())
            .unwrap();

        for j in 0..m {
            let mut system = laplacian.clone().resize(n + 1, n + 1, 1.0);
            system[(n, n)] = 0.0;
            let mut gradient = (&laplacian * y.column(j)).push(0.0);
            for i in 0..n {
                let (count, rate) =
                    if x[(i, j)].is_nan() { (0.0, 0.0) } else { (x[(i, j)], (offsets[i] + y[(i, j)]).exp()) };
                let neighbours = [j.wrapping_sub(1), j + 1].into_iter().filter(|k| k / 50 == j / 50);
                gradient[i] += rate - count + gamma * neighbours.map(|k| y[(i, j)] - y[(i, k)]).sum::<f64>();
                system[(i, i)] += rate + 2.0 * gamma;
            }
            let plain = y.column(j) - system.lu().solve(&gradient).unwrap().rows(0, n) * 0.5;
            assert!((joined(&signals).column(j) - &plain).norm() < 2e-3 * (y.column(j) - &plain).norm(), "signal {j}");
        }
    }
}
