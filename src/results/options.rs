//! The options of all results. Each is declared here once, and a result lists those that it takes.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::words::{quote, quote_some};
use crate::formats::write::Format;
use crate::formats::write::figure::graph::Naming;
use crate::solver::Invalid;

/// Those that say which graph is meant.
pub(super) const WHICH_GRAPH: &[&str] = &["trial", "group"];
/// Those that thin a list of edges.
pub(super) const EDGE_FILTERS: &[&str] = &["fdr", "min_z", "min_weight", "sign", "top", "node"];
/// Those of any figure.
pub(super) const PAGE: &[&str] = &["width_mm", "caption"];
const WIDTHS_MM: RangeInclusive<f64> = 20.0..=1000.0;
/// The longest side of a heat map.
const MAX_SIDE: usize = 1000;

/// How to give a result.
#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Options {
    /// Overrules `Accept`.
    #[param(inline)]
    pub format: Option<Format>,
    /// What to show.
    pub of: Option<String>,
    /// The name of the one trial to give. Unnamed trials count from 0.
    pub trial: Option<String>,
    /// The name of the one group to give.
    pub group: Option<String>,
    /// `fitted` leaves out the nodes that were not fitted. Default: `all`.
    #[param(inline)]
    pub nodes: Option<NodeChoice>,
    /// In CSV and TSV, put a `'` before a name that a spreadsheet would run as a formula. Default: true.
    pub escape: Option<bool>,
    /// `trace` scales the weights so that the Laplacian's trace is the number of nodes. Default: `none`.
    #[param(inline)]
    pub normalize: Option<Normalize>,

    /// The false discovery rate: the edges are the pairs with `q` up to this. For `glen-signed`. Default: the job's.
    #[param(minimum = 0, maximum = 1)]
    pub fdr: Option<f64>,
    /// Keep edges with at least this `z`. For `glen-ep`.
    pub min_z: Option<f64>,
    /// Keep edges with at least this absolute weight.
    pub min_weight: Option<f64>,
    /// Keep edges of this sign.
    #[param(inline)]
    pub sign: Option<Sign>,
    /// Keep this many of the strongest that pass the other filters.
    pub top: Option<usize>,
    /// Of the edges that are left, keep those of this node. A picture fades the others.
    pub node: Option<String>,
    /// The node column that has your own communities, in place of those that are found.
    pub communities: Option<String>,

    /// Leave out the nodes that have no edge after the filters. Default: false.
    pub hide_isolated: Option<bool>,
    /// The column of `nodes` that colours the nodes, or `none`. `factor(batch)` makes numbers categories. Default: `community`.
    pub color_by: Option<String>,
    /// The column of numbers in `nodes` that sizes the nodes, or `none`. Default: `degree`.
    pub size_by: Option<String>,
    /// The column of `nodes` that is written in or beside the nodes. Default: their names.
    pub label_by: Option<String>,
    /// The column of `nodes`, such as the items' texts, that a figure lists beside the graph.
    pub describe_by: Option<String>,
    /// Which nodes a figure names. `numbers` numbers them, and lists their names. Default: `auto`, which is all of up to 200, by numbers if a page has no room for the names, and else the hubs.
    #[param(inline)]
    pub labels: Option<Naming>,
    /// An entry of the key of colours. A figure fades the other nodes.
    pub highlight: Option<String>,
    /// `spring` puts strong neighbours close, and `circle` puts the nodes on one, by their colours. Default: `spring`.
    #[param(inline)]
    pub layout: Option<LayoutChoice>,
    /// The column of numbers in `nodes`, such as a longitude, that places the nodes from left to right. It needs `y_by`.
    pub x_by: Option<String>,
    /// The one that places them from the bottom up.
    pub y_by: Option<String>,
    /// The width of a figure in print. Default: that at which its smallest text has 6 points.
    #[param(minimum = 20, maximum = 1000)]
    pub width_mm: Option<f64>,
    /// Whether a figure ends in a line that says what it shows. Default: true.
    pub caption: Option<bool>,

    /// The one covariate to give. The name of a category gives all its levels.
    pub covariate: Option<String>,
    /// The name of the node on the level axis.
    pub source: Option<String>,
    /// The name of the node on the upright axis.
    pub target: Option<String>,
    /// `log` gives log(1 + value), and `share` the percentage of each sample's total. Default: `linear`.
    #[param(inline)]
    pub scale: Option<Scale>,

    /// The most rows to give. Default: 250.
    #[param(minimum = 1, maximum = 1000)]
    pub max_rows: Option<usize>,
    /// The most columns to give. Default: 250.
    #[param(minimum = 1, maximum = 1000)]
    pub max_columns: Option<usize>,
    /// The position of the first sample to cover, from 0. Default: 0.
    pub first_signal: Option<usize>,
    /// The most samples to cover. Default: all.
    #[param(value_type = Option<usize>, minimum = 1)]
    pub max_signals: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum NodeChoice {
    All,
    Fitted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum LayoutChoice {
    Spring,
    Circle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Normalize {
    None,
    Trace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Sign {
    Positive,
    Negative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Scale {
    Linear,
    Log,
    Share,
}

impl Options {
    /// Refuses the values that no fit could make sense of.
    pub fn check(&self) -> Result<(), Invalid> {
        let refuse = |name, value: &dyn Display, wanted: &str| {
            Err(Invalid::new("invalid_parameter", format!("`{name}` is {value}. Give {wanted}.")).about(name))
        };
        for (name, bound) in [("min_z", self.min_z), ("min_weight", self.min_weight)] {
            if let Some(bound) = bound.filter(|bound| !bound.is_finite()) {
                return refuse(name, &bound, "a finite number");
            }
        }
        if let Some(fdr) = self.fdr.filter(|fdr| !(0.0..=1.0).contains(fdr)) {
            return refuse("fdr", &fdr, "a share from 0 to 1, such as 0.05");
        }
        if let Some(width) = self.width_mm.filter(|width| !WIDTHS_MM.contains(width)) {
            return refuse("width_mm", &width, &format!("{} to {}", WIDTHS_MM.start(), WIDTHS_MM.end()));
        }
        for (name, side) in [("max_rows", self.max_rows), ("max_columns", self.max_columns)] {
            if let Some(side) = side.filter(|side| !(1..=MAX_SIDE).contains(side)) {
                return refuse(name, &side, &format!("1 to {MAX_SIDE}"));
            }
        }
        self.check_coordinates()
    }

    fn check_coordinates(&self) -> Result<(), Invalid> {
        let (name, detail) = match (&self.x_by, &self.y_by) {
            (Some(_), None) => ("y_by", "`x_by` needs `y_by` too."),
            (None, Some(_)) => ("x_by", "`y_by` needs `x_by` too."),
            (Some(_), Some(_)) if self.layout.is_some() => {
                ("layout", "`x_by` and `y_by` place the nodes. Leave out either them or the figure's `layout`.")
            }
            _ => return Ok(()),
        };
        Err(Invalid::new("invalid_parameter", detail).about(name))
    }

    /// The refusal of a value that is none of the choices.
    pub fn not_one_of(name: &'static str, given: &str, choices: &[impl Display]) -> Invalid {
        let way_out = match choices {
            [] => "There is nothing to choose from here.".to_owned(),
            _ => format!("Give one of {}.", quote_some(choices)),
        };
        let detail = format!("`{name}` cannot be {}. {way_out}", quote(given));
        Invalid::new("invalid_parameter", detail).about(name)
    }
}
