//! The graph steps, which turn distances between nodes into weights. A step is one file that
//! implements [`Learner`], and one line in [`learner`].

pub mod cgl;
mod dual;
mod gls1;
mod gls2;
mod newton;
mod pairs;
mod scgl;
#[cfg(test)]
mod tests;

pub use newton::Effort;
pub use pairs::{Forest, Pairs, distance};

use super::{GraphStep, Monitor, Stopped};

pub fn learner(step: GraphStep) -> Box<dyn Learner> {
    match step {
        GraphStep::Cgl => Box::new(cgl::Cgl::default()),
        GraphStep::Gls1 => Box::new(gls1::Gls1::default()),
        GraphStep::Gls2 => Box::new(gls2::Gls2::default()),
        GraphStep::Scgl => Box::new(scgl::Scgl::default()),
    }
}

/// A graph step. Each solve starts from the last, so all of a learner's requests have the same pairs.
pub trait Learner: Send {
    fn learn(&mut self, request: &Request, monitor: &dyn Monitor) -> Result<Outcome, Stopped>;
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// They join all the nodes.
    pub pairs: &'a Pairs,
    /// `H = dist(S)`, all positive.
    pub distances: &'a [f64],
    /// `tr S`, positive.
    pub trace: f64,
    pub alpha: f64,
    /// The relative residual of the optimality conditions at which to stop.
    pub tolerance: f64,
}

impl Request<'_> {
    fn effort(&self) -> Effort {
        Effort { steps: 500, full_steps: 500, tolerance: self.tolerance, products: 100 }
    }
}

pub struct Outcome {
    pub weights: Vec<f64>,
    pub objective: f64,
    /// Whether the tolerance was met.
    pub solved: bool,
}
