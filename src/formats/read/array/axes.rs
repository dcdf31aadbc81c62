//! Which of an array's axes is which.

use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};

/// Where the nodes, the signals and the trials are among an array's axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axes {
    pub nodes: usize,
    pub signals: usize,
    pub trials: Option<usize>,
}

impl Axes {
    pub const NODES_FIRST: Self = Self { nodes: 0, signals: 1, trials: None };

    /// The axes of an array of two or three dimensions, by the options.
    pub fn choose(rank: usize, context: &Context) -> Result<Self> {
        if let Some(text) = &context.options.axes {
            let axes = Self::parse(text)?;
            if axes.trials.is_some() == (rank == 3) {
                return Ok(axes);
            }
            if context.is_data() {
                let detail = format!("`axes` is {}, but the array has {rank} axes. Name each once.", quote(text));
                return Err(ReadError::option(detail));
            }
        }
        Ok(Self::usual(rank, context.options.nodes_in_columns()))
    }

    /// Trials first, and then rows and columns.
    pub fn usual(rank: usize, nodes_in_columns: bool) -> Self {
        let rows = rank - 2;
        let columns = rank - 1;
        let (nodes, signals) = if nodes_in_columns { (columns, rows) } else { (rows, columns) };
        Self { nodes, signals, trials: (rank == 3).then_some(0) }
    }

    fn parse(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        let words: Vec<_> = lower.split(|c: char| !c.is_alphabetic()).filter(|w| !w.is_empty() && *w != "x").collect();
        let find = |known: &[&str]| words.iter().position(|word| known.contains(&word.trim_end_matches('s')));
        let trials = find(&["trial"]);
        match (find(&["node", "neuron"]), find(&["time", "signal", "bin", "sample"])) {
            (Some(nodes), Some(signals)) if words.len() == 2 + usize::from(trials.is_some()) => {
                Ok(Self { nodes, signals, trials })
            }
            _ => Err(ReadError::option(format!(
                "`axes` is {}. Give `trials`, `nodes` and `time` in the array's order, such as `nodes,time,trials`.",
                quote(text)
            ))),
        }
    }

    pub fn describe(self) -> String {
        let name = |axis| match axis {
            _ if axis == self.nodes => "nodes",
            _ if axis == self.signals => "time",
            _ => "trials",
        };
        (0..3).map(name).collect::<Vec<_>>().join(",")
    }
}
