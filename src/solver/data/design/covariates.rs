//! From the names in `covariates` to their values and their coefficients.

use std::collections::HashMap;

use super::terms::MOST_WRITTEN_LEVELS;
use super::{Groups, Partition};
use crate::solver::data::Observations;
use crate::solver::data::column::Levels;
use crate::solver::words::start;
use crate::solver::{Coding, Column, ColumnValues, Invalid, Labels, Warning, first_few};

/// Beyond this, making the terms orthogonal takes longer than the fit.
pub const MOST_COEFFICIENTS: usize = 1000;
/// A category with this many levels that are numbers is likely a measurement, where fewer may be batches or months.
const MANY_NUMERALS: usize = 15;

/// One name in `covariates`.
pub struct Term<'a> {
    pub column: &'a Column,
    /// Written as `factor(name)`, so that numbers are categories.
    factor: bool,
}

#[derive(Debug)]
pub struct Covariates {
    /// One for each coefficient.
    pub names: Vec<String>,
    /// The sample columns that they come from.
    pub variables: Vec<Variable>,
}

/// One covariate, over the columns of the table.
#[derive(Debug)]
pub struct Variable {
    pub name: String,
    /// Each column's place among the distinct values, in sorted order. `None` for one that is left out.
    pub codes: Vec<Option<usize>>,
    /// The number of distinct values.
    levels: usize,
    /// The least of them, which a category's other levels are compared with.
    first: String,
    /// `None` for a category.
    pub numbers: Option<Vec<f64>>,
}

impl Variable {
    pub(in crate::solver) fn coding(&self) -> Coding {
        let reference = self.numbers.is_none().then(|| self.first.clone());
        Coding { name: self.name.clone(), levels: self.levels, reference }
    }

    /// A category has one for each level but the first.
    pub(super) fn coefficients(&self) -> usize {
        if self.numbers.is_some() { 1 } else { self.levels - 1 }
    }

    /// What one of its coefficients multiplies, in a column of the table. NaN for one that is left out.
    pub(super) fn value(&self, column: usize, coefficient: usize) -> f64 {
        match (self.codes[column], &self.numbers) {
            (None, _) => f64::NAN,
            (Some(_), Some(numbers)) => numbers[column],
            (Some(code), None) => f64::from(code == coefficient + 1),
        }
    }

    /// Whether its terms are written out for each signal.
    pub(super) fn is_written(&self) -> bool {
        self.numbers.is_some() || self.levels <= MOST_WRITTEN_LEVELS
    }

    /// Its distinct values in these columns of the table.
    pub fn partition(&self, columns: &[usize]) -> Partition {
        Partition::new(&columns.iter().map(|&j| self.codes[j]).collect::<Vec<_>>())
    }
}

/// A covariate that data in trials have without a table: each signal's place in its trial, from 1.
pub const TIME_IN_TRIAL: &str = "time_in_trial";

/// The column [`TIME_IN_TRIAL`], if `names` asks for it, the table has trials, and `samples` lacks it.
pub fn time_in_trial<'a>(
    samples: &[Column],
    mut names: impl Iterator<Item = &'a String>,
    labels: &Labels,
) -> Option<Column> {
    let is_asked = names.any(|name| factor_of(name).unwrap_or(name) == TIME_IN_TRIAL);
    let is_given = samples.iter().any(|column| column.name == TIME_IN_TRIAL);
    (is_asked && !is_given && labels.trials.is_some()).then(|| places_in_trials(labels))
}

fn places_in_trials(labels: &Labels) -> Column {
    let length = labels.signals.len();
    Column::numbers(TIME_IN_TRIAL, (0..length * labels.trial_count()).map(|j| (j % length + 1) as f64).collect())
}

/// The columns that `names` asks for and `samples` lacks, where the table itself has them: [`TIME_IN_TRIAL`], or a
/// node, which comes with its place.
pub fn from_table<'a>(
    samples: &[Column],
    names: impl Iterator<Item = &'a String>,
    data: &Observations,
) -> Vec<(Column, Option<usize>)> {
    let labels = data.labels();
    let is_given = |name: &str| samples.iter().any(|column| column.name == name);
    let column = |name: &str| match labels.nodes.iter().position(|node| node == name) {
        _ if is_given(name) => None,
        Some(node) => Some((Column::numbers(name, data.values().row(node).iter().copied().collect()), Some(node))),
        None if name == TIME_IN_TRIAL && labels.trials.is_some() => Some((places_in_trials(labels), None)),
        None => None,
    };
    names.filter(|name| !is_given(name)).filter_map(|name| column(name).or_else(|| column(factor_of(name)?))).collect()
}

/// The `x` of `factor(x)`.
pub fn factor_of(name: &str) -> Option<&str> {
    Some(name.strip_prefix("factor(")?.strip_suffix(')')?.trim())
}

fn refuse<T>(detail: String) -> Result<T, Invalid> {
    Err(Invalid::new("invalid_covariate", detail).about("covariates"))
}

pub fn terms<'a>(samples: &'a [Column], names: &[String]) -> Result<Vec<Term<'a>>, Invalid> {
    let mut terms: Vec<Term> = Vec::new();
    for name in names {
        let inner = factor_of(name).filter(|_| samples.iter().all(|column| column.name != *name));
        let column = Column::of_samples(samples, "covariates", inner.unwrap_or(name))?;
        if terms.iter().any(|term| term.column.name == column.name) {
            return refuse(format!("`covariates` names `{}` twice. Give it once.", column.name));
        }
        terms.push(Term { column, factor: inner.is_some() });
    }
    Ok(terms)
}

/// Each name takes a coefficient at least, so a list that is too long is refused before any column is read.
pub fn check_names(names: &[String], signals: usize) -> Result<(), Invalid> {
    if names.len() > MOST_COEFFICIENTS { check_count(names.len(), signals, "") } else { Ok(()) }
}

/// Refuses more coefficients than would leave a third of the signals, and three, for the graph.
pub fn check_count(coefficients: usize, signals: usize, place: &str) -> Result<(), Invalid> {
    let most = signals.saturating_sub(1 + signals.div_ceil(3).max(3)).min(MOST_COEFFICIENTS);
    if coefficients <= most {
        return Ok(());
    }
    let detail = format!(
        "The covariates are too many: they take {coefficients} coefficients (a category takes one for each level but the \
         first), and the {signals} samples{place} can bear {most}. Give fewer covariates, or merge rare levels. If a \
         column names the subjects that were sampled repeatedly, give it as `subject` instead, with `method=glen-signed`."
    );
    Err(Invalid::new("too_many_covariates", detail).about("covariates"))
}

impl Covariates {
    pub fn new(terms: &[Term], kept: &[usize], groups: Option<&Groups>) -> Result<Self, Invalid> {
        let mut names = Vec::new();
        let mut variables = Vec::new();
        for term in terms {
            let name = &term.column.name;
            let levels = term.column.levels(kept);
            if let [only] = &levels.names[..] {
                return refuse(format!(
                    "Covariate `{name}` is constant: it is `{only}` for every sample, so it has no effect to adjust for. Remove it."
                ));
            }
            if let Some(groups) = groups.filter(|groups| follows(&levels, groups)) {
                let group = groups.columns.join(":");
                let why = if *name == group {
                    String::new()
                } else {
                    format!(", in that it is constant within each `{group}`")
                };
                return refuse(format!(
                    "Covariate `{name}` is the `group`{why}. Each group has its own offsets, so it is adjusted for already. \
                     Remove it from `covariates`."
                ));
            }
            let numbers = match &term.column.values {
                ColumnValues::Numbers(numbers) if !term.factor => {
                    names.push(name.clone());
                    Some(numbers.clone())
                }
                _ => {
                    check_levels(name, &levels, kept.len())?;
                    check_count(names.len() + levels.names.len() - 1, kept.len(), "")?;
                    names.extend(levels.names[1..].iter().map(|level| format!("{name}={level}")));
                    None
                }
            };
            let first = levels.names[0].clone();
            variables.push(Variable {
                name: name.clone(),
                levels: levels.names.len(),
                first,
                codes: levels.codes,
                numbers,
            });
        }
        check_count(names.len(), kept.len(), "")?;
        Ok(Self { names, variables })
    }

    pub(super) fn written_terms(&self) -> usize {
        self.variables.iter().filter(|variable| variable.is_written()).map(Variable::coefficients).sum()
    }

    /// What a fit's terms take: a number for each that is written out, and a code of two for each other category.
    pub fn numbers_for_each_signal(&self) -> usize {
        self.written_terms() + 2 * self.variables.iter().filter(|variable| !variable.is_written()).count()
    }
}

/// A warning for each covariate of text whose many levels are nearly all numbers, unless `factor` asked for categories.
pub fn numbers_as_categories(terms: &[Term], kept: &[usize]) -> Vec<Warning> {
    let is_text = |term: &&Term| !term.factor && matches!(term.column.values, ColumnValues::Categories(_));
    let warning = |term: &Term| {
        let (name, levels) = (&term.column.name, term.column.levels(kept).names);
        let is_numeral = |level: &&String| level.trim().replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite);
        let (numerals, words): (Vec<&String>, Vec<&String>) = levels.iter().partition(is_numeral);
        if numerals.len() < MANY_NUMERALS.max(2 * words.len()) {
            return None;
        }
        let cause = match words[..] {
            [] => "they are stored as text or as a factor".to_owned(),
            _ => format!("it also holds {}", first_few(words.iter().map(|word| format!("`{}`", start(word))), 5)),
        };
        let message = format!(
            "Covariate `{name}` is fitted as a category with {} levels, though {} of them are numbers, because {cause}. If \
             it is a measurement, make it a column of numbers, with NA where there is none. If categories are meant, write \
             `factor({name})`.",
            levels.len(),
            numerals.len()
        );
        Some(Warning::new("number_as_category", message))
    };
    terms.iter().filter(is_text).filter_map(warning).collect()
}

/// Whether each group has only one of the levels.
fn follows(levels: &Levels, groups: &Groups) -> bool {
    let mut level_of_group = HashMap::new();
    groups
        .of_signal
        .iter()
        .zip(&levels.codes)
        .all(|(group, level)| *level_of_group.entry(group).or_insert(level) == level)
}

fn check_levels(name: &str, levels: &Levels, signals: usize) -> Result<(), Invalid> {
    if levels.names.len() < signals {
        return Ok(());
    }
    let mut words = levels.names.iter().filter(|level| level.trim().parse::<f64>().is_err());
    let advice = match words.next().filter(|_| 2 * words.count() < signals) {
        Some(word) => format!("If it is meant to be numbers, correct `{word}`, which is not one."),
        None => "Remove it.".to_owned(),
    };
    refuse(format!(
        "Covariate `{name}` is a category with a different level for each of the {signals} samples, so it would explain \
         everything. {advice}"
    ))
}
