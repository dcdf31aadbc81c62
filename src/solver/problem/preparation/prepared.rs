//! A table, read through its [`Preparation`].

use std::borrow::Cow;

use super::Preparation;
use crate::solver::kernels::Matrix;
use crate::solver::{Entries, Invalid, Labels, Table};

/// A matrix that can also be read a node at a time.
pub trait Rows: Entries {
    /// Visits each of a node's cells that is not 0, missing ones too, as (column, value) by rising column.
    fn for_each_of(&self, node: usize, visit: impl FnMut(usize, f64));
}

impl Rows for Matrix {
    fn for_each_of(&self, node: usize, mut visit: impl FnMut(usize, f64)) {
        self.row(node).iter().enumerate().filter(|(_, x)| **x != 0.0).for_each(|(column, &x)| visit(column, x));
    }
}

pub struct Prepared<'a, T> {
    input: &'a T,
    preparation: &'a Preparation,
    labels: Cow<'a, Labels>,
}

impl<'a, T: Rows> Prepared<'a, T> {
    /// `labels` are the input's.
    pub fn new(input: &'a T, labels: &'a Labels, preparation: &'a Preparation) -> Self {
        let mut labels = Cow::Borrowed(labels);
        if let Some(cut) = &preparation.cut {
            cut.narrow_labels(labels.to_mut());
        }
        if let Some(sums) = &preparation.sums {
            labels.to_mut().nodes.clone_from(&sums.names);
        }
        Self { input, preparation, labels }
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The dense table of these nodes, whose size the caller has checked.
    pub fn table(&self, nodes: &[usize]) -> Result<Table, Invalid> {
        let mut values = Matrix::zeros(nodes.len(), self.shape().1);
        self.for_each_in(nodes.iter().copied(), |row, column, x| values[(row, column)] = x);
        let Labels { nodes: names, signals, trials } = self.labels();
        let names = nodes.iter().map(|&node| names[node].clone()).collect();
        Table::new(values, Labels { nodes: names, signals: signals.clone(), trials: trials.clone() })
    }

    /// Visits the cells of some nodes that are not 0, as (place among those nodes, column, value).
    fn for_each_in(&self, nodes: impl Iterator<Item = usize>, mut visit: impl FnMut(usize, usize, f64)) {
        let places = self.preparation.column_places();
        let mut sums: Vec<Option<f64>> = vec![None; self.shape().1];
        let mut touched = Vec::new();
        for (row, node) in nodes.enumerate() {
            let mut add = |column: usize, x: f64| {
                *sums[column].get_or_insert_with(|| {
                    touched.push(column);
                    0.0
                }) += x;
            };
            let members = self.preparation.members().map_or(std::slice::from_ref(&node), |members| &members[node]);
            for &member in members {
                self.input.for_each_of(member, |column, x| {
                    if let Some(place) = places.map_or(Some(column), |places| places[column]) {
                        add(place, x);
                    }
                });
            }
            self.preparation.gaps().iter().for_each(|&gap| add(gap, f64::NAN));
            touched.sort_unstable();
            for column in touched.drain(..) {
                if let Some(sum) = sums[column].take().filter(|&sum| sum != 0.0) {
                    visit(row, column, sum);
                }
            }
        }
    }
}

impl<T: Rows> Entries for Prepared<'_, T> {
    fn shape(&self) -> (usize, usize) {
        (self.labels.nodes.len(), self.labels.signals.len() * self.labels.trial_count())
    }

    fn for_each(&self, visit: impl FnMut(usize, usize, f64)) {
        if self.preparation.is_idle() { self.input.for_each(visit) } else { self.for_each_in(0..self.shape().0, visit) }
    }
}
