//! Each node's colour, size and label, from the columns that the options name.

use super::selection::Subject;
use crate::formats::write::figure::style::{Colour, Colouring, Fill, Key, Marker, Palette, Sizing};
use crate::formats::write::{Attribute, Value};
use crate::results::graph::Graph;
use crate::results::options::Options;
use crate::results::view::{CENTRALITIES, NodeTable, View};
use crate::results::words::{quote, unfactored};
use crate::solver::Invalid;

/// The value of `color_by` and `size_by` that makes all nodes alike.
const NONE: &str = "none";

/// The columns of the nodes in each panel. Several panels are followed by the columns of their graphs together.
pub struct NodeStyle<'a> {
    tables: Vec<Vec<Attribute<'a>>>,
    pub panels: usize,
    pub labels: Vec<String>,
    /// By community it has a row for each node, and otherwise one for each table and node, as `sizing` has.
    colouring: Colouring,
    pub is_by_community: bool,
    sizing: Sizing,
}

impl<'a> NodeStyle<'a> {
    /// There is a panel for each of `graphs`. All take the communities of the graph that is `coloured`.
    pub fn new(view: &View<'a>, graphs: &[Graph<'a>], coloured: &Graph) -> Result<Self, Invalid> {
        let options = view.options;
        let Options { color_by, size_by, label_by, describe_by, x_by, y_by, .. } = options;
        let mut named = [color_by, size_by, label_by, describe_by, x_by, y_by].into_iter().flatten();
        let needs_centralities = named.any(|name| CENTRALITIES.contains(&unfactored(name)));
        let table = |graph: &Graph<'a>, layers| {
            let table = NodeTable::new(view, graph, layers);
            if needs_centralities { table.with_centralities(view) } else { table.without_centralities() }
        };
        let tables = match graphs {
            [only] => vec![table(only, view.layers.clone())],
            _ => {
                let each = graphs.iter().enumerate().map(|(layer, graph)| table(graph, layer..layer + 1));
                each.chain([table(&Graph::mean(graphs.iter().cloned()), view.layers.clone())]).collect()
            }
        };
        let count = view.nodes.names.len();
        let palette = if view.is_signed() { Palette::Light } else { Palette::Strong };
        let mut style = Self {
            labels: view.nodes.names.to_vec(),
            colouring: Colouring::plain(tables.len() * count, palette),
            is_by_community: false,
            sizing: Sizing::plain(0, [0.0; 2]),
            panels: graphs.len(),
            tables,
        };
        if let Some(name) = options.label_by.as_deref().filter(|&name| name != "node") {
            let texts = style.texts("label_by", name)?;
            style.labels = texts.into_iter().zip(style.labels).map(|(text, name)| text.unwrap_or(name)).collect();
        }
        let own_communities = options.communities.as_deref().map(|name| style.as_categories(name));
        match options.color_by.as_deref().or(own_communities.as_deref()).unwrap_or("community") {
            NONE => {}
            "community" => {
                let has_edge: Vec<bool> = coloured.degrees().iter().map(|&degree| degree > 0.0).collect();
                // A signed graph falls into many small pieces, and a mark for each would only be noise.
                let least = if view.is_signed() { 6 } else { 2 };
                style.colouring = Colouring::communities(&view.communities(coloured), &has_edge, least, palette);
                style.is_by_community = true;
            }
            name => style.colouring = style.colouring_by(name, palette)?,
        }
        Ok(style)
    }

    /// Gives the nodes their sizes, between the least and the greatest of `radii`.
    pub fn sized(mut self, view: &View, radii: [f64; 2]) -> Result<Self, Invalid> {
        // A degree is of the edges, and would be taken for one of the correlations.
        let usual = if Subject::of(view.options) == Subject::Correlations { NONE } else { "degree" };
        self.sizing = match view.options.size_by.as_deref().unwrap_or(usual) {
            NONE => Sizing::plain(self.tables.len() * self.labels.len(), radii),
            name => {
                let values = self.column_of_numbers("size_by", name)?;
                Sizing::numbers(name, &values, self.range(&values), radii)
            }
        };
        Ok(self)
    }

    /// The `color_by` for the categories of a user's column, which has a prefix if a measure has its name.
    fn as_categories(&self, name: &str) -> String {
        let prefixed = format!("attribute_{name}");
        format!(
            "factor({})",
            if self.tables[0].iter().any(|column| column.name == prefixed) { &prefixed } else { name }
        )
    }

    fn colouring_by(&self, given: &str, palette: Palette) -> Result<Colouring, Invalid> {
        let name = if self.tables[0].iter().any(|column| column.name == given) { given } else { unfactored(given) };
        let column = self.column("color_by", name)?;
        Ok(match numbers(&column).filter(|_| name == given) {
            Some(values) => Colouring::numbers(name, &values, self.range(&values)),
            None => {
                let values: Vec<_> = (0..column.count()).map(|row| text(column.get(row))).collect();
                Colouring::categories(name, &values, &self.counted(), palette)
            }
        })
    }

    /// One column of all the tables, one under another.
    fn column(&self, option: &'static str, name: &str) -> Result<Attribute<'a>, Invalid> {
        let of_each =
            self.tables.iter().map(|table| table.iter().filter(|column| column.name == name).cloned().collect());
        Attribute::stack(of_each).pop().ok_or_else(|| {
            let known =
                self.tables[0].iter().map(|column| column.name.as_str()).filter(|name| !CENTRALITIES.contains(name));
            Options::not_one_of(option, name, &known.chain(CENTRALITIES).collect::<Vec<_>>())
        })
    }

    fn column_of_numbers(&self, option: &'static str, name: &str) -> Result<Vec<f64>, Invalid> {
        numbers(&self.column(option, name)?).ok_or_else(|| {
            let detail = format!("`{option}` needs numbers, and {} holds text. Use it for `color_by`.", quote(name));
            Invalid::new("invalid_parameter", detail).about(option)
        })
    }

    /// Each node's number in the column that an option names.
    pub fn numbers(&self, option: &'static str, name: &str) -> Result<Vec<f64>, Invalid> {
        Ok(self.column_of_numbers(option, name)?.split_off(self.whole() * self.labels.len()))
    }

    /// Each node's value in the column that an option names, as text.
    pub fn texts(&self, option: &'static str, name: &str) -> Result<Vec<Option<String>>, Invalid> {
        let column = self.column(option, name)?;
        Ok((self.whole() * self.labels.len()..column.count()).map(|row| text(column.get(row))).collect())
    }

    /// The rows that set the scales: the fitted nodes of the panels. So no filter changes a node's look.
    fn counted(&self) -> Vec<bool> {
        let count = self.labels.len();
        let is_fitted =
            |table: usize, node: usize| table < self.panels && !self.measure(table, "offset")[node].is_nan();
        (0..self.tables.len()).flat_map(|table| (0..count).map(move |node| is_fitted(table, node))).collect()
    }

    /// The least and the greatest of the values that are counted.
    fn range(&self, values: &[f64]) -> [f64; 2] {
        let counted = values.iter().zip(self.counted()).filter(|(value, is_counted)| *is_counted && value.is_finite());
        counted.fold([f64::NAN; 2], |[low, high], (&value, _)| [low.min(value), high.max(value)])
    }

    fn measure(&self, table: usize, name: &str) -> &[f64] {
        self.tables[table].iter().find(|column| column.name == name).and_then(Attribute::as_numbers).unwrap_or_default()
    }

    /// The table of all the panels together.
    pub fn whole(&self) -> usize {
        self.tables.len() - 1
    }

    pub fn attributes(&self) -> Vec<Attribute<'a>> {
        self.tables[self.whole()].clone()
    }

    pub fn degrees(&self, table: usize) -> Vec<f64> {
        self.measure(table, "degree").to_vec()
    }

    fn colour_row(&self, table: usize, node: usize) -> usize {
        if self.is_by_community { node } else { table * self.labels.len() + node }
    }

    pub fn marker(&self, table: usize, node: usize) -> Marker {
        let radius = self.sizing.radii[table * self.labels.len() + node];
        Marker { fill: self.colouring.fills[self.colour_row(table, node)], radius }
    }

    pub fn color_label(&self, table: usize, node: usize) -> Option<&str> {
        self.colouring.label(self.colour_row(table, node))
    }

    /// Each node's place in the key of colours, if those are of categories.
    pub fn categories(&self) -> Option<Vec<usize>> {
        (0..self.labels.len()).map(|node| self.colouring.category(self.colour_row(self.whole(), node))).collect()
    }

    /// The mark and the words for a node's category.
    pub fn heading(&self, node: usize) -> Option<(Fill, String)> {
        let row = self.colour_row(self.whole(), node);
        let label = self.colouring.category(row).and(self.colouring.label(row))?;
        let is_numbered = self.is_by_community && label.parse::<usize>().is_ok();
        Some((self.colouring.fills[row], if is_numbered { format!("Community {label}") } else { label.to_owned() }))
    }

    /// The colour of two nodes' community, if they share one and it is shown.
    pub fn community_colour(&self, [a, b]: [usize; 2]) -> Option<Colour> {
        (self.is_by_community && self.colouring.share_a_category(a, b)).then(|| self.colouring.fills[a].color)
    }

    /// The key to the nodes that are `shown`.
    pub fn key(&self, shown: &[bool]) -> Key {
        let rows = |node| (0..self.panels).map(|table| self.colour_row(table, node)).collect();
        let color = self.colouring.key((0..shown.len()).filter(|&node| shown[node]).map(rows));
        Key { color, size: self.sizing.key.clone(), edges: Vec::new() }
    }
}

fn numbers(column: &Attribute) -> Option<Vec<f64>> {
    let number = |row| match column.get(row) {
        Value::Number(value) => value,
        Value::Integer(value) => value as f64,
        Value::Text(_) | Value::Absent => f64::NAN,
    };
    column.is_number().then(|| (0..column.count()).map(number).collect())
}

fn text(value: Value) -> Option<String> {
    match value {
        Value::Number(value) if value.fract() == 0.0 => Some(value.to_string()),
        Value::Number(value) => Some(format!("{value:.3e}").parse().unwrap_or(value).to_string()),
        Value::Integer(value) => Some(value.to_string()),
        Value::Text(text) => Some(text.to_owned()),
        Value::Absent => None,
    }
}
