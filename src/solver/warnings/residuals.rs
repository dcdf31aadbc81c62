//! Structure in the data that the model was not told of, or cannot hold.
//!
//! These look at some of the nodes, on the family's rough scale, so that they cost little beside any fit.

use crate::solver::data::{Design, FitData, centre_nodes, remove_level};
use crate::solver::kernels::dense::{Factor, add_outer, cross_product};
use crate::solver::kernels::distributions::{f_tail, normal_quantile};
use crate::solver::kernels::simd::dot;
use crate::solver::kernels::{Matrix, blocks, column, column_mut};
use crate::solver::method::config::MethodConfig;
use crate::solver::{Column, ColumnValues, Labels, Method, Warning};

/// The nodes that are looked at are as many as have this many cells, within these bounds.
const CELLS: usize = 1 << 20;
const NODES: (usize, usize) = (30, 200);

/// With fewer signals, nothing here could be told from chance.
const LEAST_SIGNALS: usize = 12;

/// The model that the data are held against.
pub struct Context<'a> {
    pub config: MethodConfig,
    pub design: &'a Design,
    pub labels: &'a Labels,
    /// The sample columns that the model does not have.
    pub unused: &'a [Column],
    /// Whether the nodes share no unit.
    pub own_scales: bool,
    /// Whether the fit allows for the likeness of a subject's signals, however great that is.
    pub has_subjects: bool,
}

impl Context<'_> {
    pub fn warnings(&self, data: &FitData) -> Vec<Warning> {
        let Self { config, design, labels, .. } = *self;
        if data.signals < LEAST_SIGNALS {
            return Vec::new();
        }
        let mut residuals = Residuals::new(data);
        let mut warnings = Vec::new();
        if config.is_laplacian() {
            warnings.extend(residuals.negative_associations(labels, self.own_scales));
        }
        if config.takes_a_design() {
            if config.has_common_level() {
                remove_level(&mut residuals.values);
                residuals.normalise();
            }
            if !design.is_series && !self.has_subjects {
                warnings.extend(residuals.correlated_in_time(design.could_take_time(labels)));
            }
            warnings.extend(residuals.possible_confounders(self.unused, design.is_series || design.subjects.is_some()));
        }
        warnings
    }
}

struct Residuals<'a> {
    data: &'a FitData<'a>,
    /// The table's nodes that are looked at.
    nodes: Vec<usize>,
    /// Signals x nodes, less the covariates' effects. Each node has mean 0 and norm 1.
    values: Matrix,
}

impl<'a> Residuals<'a> {
    fn new(data: &'a FitData) -> Self {
        let count = (CELLS / data.signals).clamp(NODES.0, NODES.1).min(data.nodes());
        let chosen: Vec<usize> = (0..count).map(|k| k * data.nodes() / count).collect();
        let mut signals: Vec<Matrix> = data.blocks.iter().map(|block| Matrix::zeros(block.width(), count)).collect();
        for (block, out) in data.blocks.iter().zip(&mut signals) {
            chosen.iter().enumerate().for_each(|(k, &i)| data.family.transform(block.cells(i), column_mut(out, k)));
        }
        centre_nodes(&mut signals);
        if let Some(basis) = &data.covariates {
            basis.residualise(&mut signals);
        }
        let values = blocks::stack(&signals.iter().collect::<Vec<_>>());
        let mut residuals = Self { data, nodes: chosen.iter().map(|&i| data.subset.nodes[i]).collect(), values };
        residuals.normalise();
        // One outlier must not pass for a correlation.
        let most = 4.0 / (data.signals as f64).sqrt();
        residuals.values.apply(|z| *z = z.clamp(-most, most));
        residuals.normalise();
        residuals
    }

    fn normalise(&mut self) {
        for mut node in self.values.column_iter_mut() {
            node.add_scalar_mut(-node.mean());
            node /= node.norm().max(1e-150);
        }
    }

    /// The mean over nodes of the correlation between neighbouring signals, and its standard error if they are independent.
    fn autocorrelation(&self) -> Option<(f64, f64)> {
        let later: Vec<usize> = (1..self.data.signals).filter(|&j| self.data.follows_on(j)).collect();
        let mut products = vec![0.0; later.len()];
        for node in self.values.column_iter() {
            products.iter_mut().zip(&later).for_each(|(product, &j)| *product += node[j] * node[j - 1]);
        }
        let scale = self.data.signals as f64 / (later.len() * self.nodes.len()) as f64;
        let mean = products.iter().sum::<f64>() / later.len() as f64;
        let scatter: f64 = products.iter().map(|product| (product - mean).powi(2)).sum();
        (later.len() >= LEAST_SIGNALS).then(|| (scale * mean * later.len() as f64, scale * scatter.sqrt()))
    }

    fn correlated_in_time(&self, could_take_time: bool) -> Option<Warning> {
        let (correlation, error) = self.autocorrelation()?;
        let message = format!(
            "Neighbouring samples are alike: their correlation is {correlation:.2}, on average over the nodes. They are taken \
             as independent, so the evidence for edges is overstated, and some may be false. If they are consecutive time bins, \
             set `time=true`. If they are samples sorted by site, batch or subject, give that column in `covariates`."
        );
        let warning = Warning::new("correlated_in_time", message).suggest_each("time", could_take_time.then_some(true));
        (correlation > 0.15 && correlation > 5.0 * error).then_some(warning)
    }

    fn possible_confounders(&self, unused: &[Column], are_alike: bool) -> Option<Warning> {
        // Signals that are alike in time are worth fewer independent ones.
        let alike =
            self.autocorrelation().filter(|_| are_alike).map_or(0.0, |(correlation, _)| correlation.clamp(0.0, 1.0));
        let signals = self.data.degrees_of_freedom() * (1.0 - alike) / (1.0 + alike);
        let many = self.nodes.len().div_ceil(10).max(3).min(self.nodes.len());
        let moved = unused.iter().map(|column| (self.nodes_moved_by(column, signals), &column.name));
        let mut suspects: Vec<(usize, &String)> = moved.filter(|&(moved, _)| moved >= many).collect();
        suspects.sort_by_key(|&(moved, _)| std::cmp::Reverse(moved));
        suspects.truncate(3);
        let share = |moved: usize| 100 * moved / self.nodes.len();
        let named = suspects
            .iter()
            .map(|&(moved, name)| format!("`{name}` moves {}% of the nodes (`covariates={name}`)", share(moved)));
        let message = format!(
            "The fit does not adjust for a sample column that matters: {}. Nodes that respond to the same cause get an edge, \
             though neither depends on the other. Add it to `covariates`, unless that response is what you study.",
            named.collect::<Vec<_>>().join("; ")
        );
        let names = suspects.iter().map(|&(_, name)| name);
        (!suspects.is_empty()).then(|| Warning::new("possible_confounder", message).suggest_each("covariates", names))
    }

    /// The nodes for which `column` explains a twentieth of the variance or more, at a p-value under 0.001.
    fn nodes_moved_by(&self, facts: &Column, signals: f64) -> usize {
        let columns = self.data.subset.columns;
        let count_moved = |terms: usize, explained: &dyn Fn(&[f64]) -> f64| {
            let (terms, rest) = (terms as f64, signals - terms as f64);
            let beyond_chance = |share: f64| {
                share > 0.05 + terms / signals
                    && f_tail(share / terms * rest / (1.0 - share).max(1e-12), terms, rest) < 1e-3
            };
            let nodes = (0..self.nodes.len()).filter(|_| terms >= 1.0 && 3.0 * terms <= signals);
            nodes.filter(|&k| beyond_chance(explained(column(&self.values, k)))).count()
        };
        if let ColumnValues::Numbers(numbers) = &facts.values {
            let seen = columns.iter().map(|&j| numbers[j]).filter(|x| x.is_finite());
            let mean = seen.clone().sum::<f64>() / seen.count() as f64;
            let centred: Vec<f64> =
                columns.iter().map(|&j| if numbers[j].is_finite() { numbers[j] - mean } else { 0.0 }).collect();
            let squares = dot(&centred, &centred);
            return count_moved(usize::from(squares.is_normal()), &|node| dot(node, &centred).powi(2) / squares);
        }
        let levels = facts.levels(columns);
        let sizes = levels.sizes();
        count_moved(sizes.len().saturating_sub(1), &|node| {
            let mut sums = vec![0.0; sizes.len()];
            node.iter().zip(columns).for_each(|(z, &j)| levels.codes[j].into_iter().for_each(|level| sums[level] += z));
            sums.iter().zip(&sizes).map(|(sum, &size)| sum * sum / size as f64).sum()
        })
    }

    /// A Laplacian's signals sum to 0, so nodes that lie far apart on it correlate negatively. That is no sign of a
    /// negative edge, unless the signals clearly do not sum to 0. A negative partial correlation is.
    fn negative_associations(&self, labels: &Labels, own_scales: bool) -> Option<Warning> {
        let n = self.nodes.len();
        let dof = self.data.degrees_of_freedom();
        let pairs = || (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
        let sure = -normal_quantile(0.01 / (n * n) as f64);
        // The lowest pair, if it is surely under what is `usual`, and by a margin that matters.
        let clearly_below = |matrix: &Matrix, usual: f64, dof: f64| {
            let lowest = pairs().min_by(|&a, &b| matrix[a].total_cmp(&matrix[b]))?;
            let z = (matrix[lowest].max(-0.999).atanh() - usual.atanh()) * dof.max(0.0).sqrt();
            (matrix[lowest] < usual - 0.2 && z < -sure).then_some(lowest)
        };
        let correlations = cross_product(&self.values, &self.values);
        // The variance of a signal's sum, which is 1 for independent nodes.
        let of_sum = correlations.sum() / n as f64;
        let mostly_alike = of_sum > 1.0 + 0.1 * (n - 1) as f64;
        let usual = if own_scales || mostly_alike { Some(0.0) } else { (of_sum > 0.8).then_some(-0.3) };
        let alone = usual.and_then(|usual| clearly_below(&correlations, usual, dof));
        // Standardising the nodes bends the common level a little, most where they are few.
        let slack = -1.0 / n as f64;
        let given_others = || clearly_below(&partial_correlations_of_contrasts(&correlations)?, slack, dof - n as f64);
        let (i, j) = alone.or_else(given_others)?;
        let message = format!(
            "Some nodes clearly depend on each other negatively, such as `{}` and `{}`: one is low where the other is high. A \
             Laplacian has no negative edges, so such a pair looks unrelated, and a reverse-keyed item loses its edges. \
             For edges of both signs, use `method=glen-signed`.",
            labels.nodes[self.nodes[i]], labels.nodes[self.nodes[j]]
        );
        Some(Warning::new("negative_associations", message).suggest("method", Method::GlenSigned))
    }
}

/// The partial correlations, with each signal's common level unknown. Under a Laplacian, none is below 0.
fn partial_correlations_of_contrasts(correlations: &Matrix) -> Option<Matrix> {
    let n = correlations.nrows();
    let mut precision = Factor::new(correlations + Matrix::identity(n, n) * 0.01)?.inverse();
    let sums = Matrix::from_vec(n, 1, precision.column_sum().data.into());
    add_outer(&mut precision, -1.0 / sums.sum(), &sums, &sums);
    Some(precision.map_with_location(|i, j, k| -k / (precision[(i, i)] * precision[(j, j)]).sqrt()))
}
