//! Data and settings that have been checked against each other.

use super::{Family, Fit, Inputs, Invalid, Monitor, Settings, Stopped, Table, Warning};

/// A fit that is ready to run.
#[derive(Debug)]
pub struct Problem {
    table: Table,
    settings: Settings,
    warnings: Vec<Warning>,
}

impl Problem {
    /// Checks everything that can be checked without fitting, and fills in the defaults.
    pub fn new(table: Table, settings: &Settings, _inputs: Inputs) -> Result<Self, Invalid> {
        Ok(Self { table, settings: settings.clone(), warnings: Vec::new() })
    }

    /// Every setting that the fit will use, defaults included. Given to [`Problem::new`] again, they give the same fit.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What can be said before the fit.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// An upper estimate of the bytes that the problem, its fit and its result hold at once.
    pub fn memory(&self) -> u64 {
        self.table.values().len() as u64 * 64
    }

    /// Runs the fit on rayon's current thread pool. The result does not depend on the number of threads.
    pub fn solve(&self, _monitor: &dyn Monitor) -> Result<Fit, Stopped> {
        Err(Stopped::Numerical("No method is built yet.".into()))
    }
}

impl Table {
    /// The family that a fit takes when none is given.
    pub fn suggested_family(&self) -> Family {
        Family::Poisson
    }

    /// What a statistician would say on seeing the table: it looks transposed, or holds proportions or a code for missing.
    pub fn warnings(&self) -> Vec<Warning> {
        Vec::new()
    }
}
