//! The part of a table that holds the chosen samples, and the way back to their places.
//!
//! A sample that is left out is cut away, so that the fit is that of a table which never had it. Where that would
//! splice time or leave trials ragged, it stays as a gap, with every cell missing.

use crate::solver::data::time_in_trial;
use crate::solver::kernels::Matrix;
use crate::solver::{Cells, Exposure, Fit, Inputs, Labels, Method, Settings};

pub struct Cut {
    /// For each column of the input, its column in the part. `None` if it is left out, as a gap or altogether.
    pub places: Vec<Option<usize>>,
    /// For each column of the part, its column in the input.
    pub(super) columns: Vec<usize>,
    /// The part's columns that are left out, in order.
    pub(super) gaps: Vec<usize>,
    trials: Vec<usize>,
    signals: Vec<usize>,
    /// The input's, but for its nodes.
    labels: Labels,
}

impl Cut {
    /// `None` if every column is `kept`. At least one is.
    pub(super) fn new(kept: &[bool], labels: &Labels, settings: &Settings) -> Option<Self> {
        if kept.iter().all(|&is_kept| is_kept) {
            return None;
        }
        let (length, count) = (labels.signals.len(), labels.trial_count());
        // A graph for each trial keeps its place too.
        let stays =
            |trial: &usize| settings.per_trial == Some(true) || kept[trial * length..][..length].contains(&true);
        let trials: Vec<usize> = (0..count).filter(stays).collect();
        let mut signals: Vec<usize> = (0..length).filter(|&j| (0..count).any(|k| kept[k * length + j])).collect();
        if is_in_time(settings) {
            signals = (signals[0]..=signals[signals.len() - 1]).collect();
        }
        let columns: Vec<usize> = trials.iter().flat_map(|k| signals.iter().map(move |j| k * length + j)).collect();
        let (fitted, gaps): (Vec<usize>, Vec<usize>) = (0..columns.len()).partition(|&place| kept[columns[place]]);
        let mut places = vec![None; kept.len()];
        fitted.into_iter().for_each(|place| places[columns[place]] = Some(place));
        let labels = Labels { nodes: Vec::new(), signals: labels.signals.clone(), trials: labels.trials.clone() };
        Some(Self { places, columns, gaps, trials, signals, labels })
    }

    pub(super) fn narrow_labels(&self, labels: &mut Labels) {
        let select = |names: &[String], places: &[usize]| places.iter().map(|&place| names[place].clone()).collect();
        labels.signals = select(&self.labels.signals, &self.signals);
        labels.trials = self.labels.trials.as_ref().map(|names| select(names, &self.trials));
    }

    pub(super) fn narrow(&self, inputs: &mut Inputs, settings: &Settings) {
        // The places in a trial are those of the input.
        let places = time_in_trial(&inputs.samples, settings.covariates.iter().flatten(), &self.labels);
        inputs.samples.extend(places);
        inputs.samples.iter_mut().for_each(|column| *column = column.select(&self.columns));
        let exposure = match &mut inputs.exposure {
            Some(Exposure::Given(cells)) => Some(cells),
            _ => None,
        };
        for cells in exposure.into_iter().chain(&mut inputs.binomial_n) {
            match cells {
                Cells::Constant(_) => {}
                Cells::PerSignal(sizes) => *sizes = self.columns.iter().map(|j| sizes[j % sizes.len()]).collect(),
                Cells::PerCell(sizes) => *sizes = sizes.select_columns(&self.columns),
            }
        }
    }

    /// Gives the fit of the part the input's names and groups. Its matrices of signals stay those of the part.
    pub(in crate::solver::problem) fn widen_labels(&self, fit: &mut Fit) {
        fit.labels.signals.clone_from(&self.labels.signals);
        fit.labels.trials.clone_from(&self.labels.trials);
        fit.summary.signals = self.labels.signals.len();
        fit.summary.trials = self.labels.trial_count();
        if let Some(groups) = &mut fit.signal_groups {
            *groups = self.places.iter().map(|place| groups[(*place)?]).collect();
        }
    }

    /// Gives its matrices of signals the input's columns, with NaN for those that were left out.
    pub(in crate::solver::problem) fn widen_signals(&self, fit: &mut Fit) {
        for matrix in [&mut fit.denoised, &mut fit.latent, &mut fit.uncertainty].into_iter().flatten() {
            let cell = |node, column: usize| self.places[column].map_or(f64::NAN, |place| matrix[(node, place)]);
            *matrix = Matrix::from_fn(matrix.nrows(), self.places.len(), cell);
        }
    }
}

/// Whether the model takes neighbouring signals to be neighbours in time.
fn is_in_time(settings: &Settings) -> bool {
    let smooths = settings.gamma.map_or(settings.method == Some(Method::GlenTv), |gamma| gamma > 0.0);
    settings.time == Some(true) || smooths
}
