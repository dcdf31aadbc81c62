//! Each node's colour, size and label, from the columns that the options name.

use crate::formats::write::figure::style::{Colour, Colouring, Key, Marker, Palette, Sizing};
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
    panels: usize,
    pub labels: Vec<String>,
    /// By community it has a row for each node, and otherwise one for each table and node, as `sizing` has.
    colouring: Colouring,
    is_by_community: bool,
    sizing: Sizing,
}

impl<'a> NodeStyle<'a> {
    /// There is a panel for each of `graphs`. `shared` is the graph whose communities they all take, if any.
    pub fn new(view: &View<'a>, graphs: &[Graph<'a>], shared: Option<&Graph<'a>>) -> Result<Self, Invalid> {
        let options = view.options;
        let mut named = [&options.color_by, &options.size_by, &options.label_by].into_iter().flatten();
        let needs_centralities = named.any(|name| CENTRALITIES.contains(&unfactored(name)));
        let table = |graph, layers| {
            let table = NodeTable::new(view, graph, layers);
            if needs_centralities { table.with_centralities(view) } else { table.without_centralities() }
        };
        let tables = match (graphs, shared) {
            ([only], _) => vec![table(only, view.layers.clone())],
            (_, shared) => {
                let each = graphs.iter().enumerate().map(|(layer, graph)| table(graph, layer..layer + 1));
                each.chain(shared.map(|graph| table(graph, view.layers.clone()))).collect()
            }
        };
        let count = view.nodes.names.len();
        let palette = if view.is_signed() { Palette::Light } else { Palette::Strong };
        let mut style = Self {
            labels: view.nodes.names.to_vec(),
            colouring: Colouring::plain(tables.len() * count, palette),
            is_by_community: false,
            sizing: Sizing::plain(0, 0.0),
            panels: graphs.len(),
            tables,
        };
        if let Some(name) = options.label_by.as_deref().filter(|&name| name != "node") {
            let column = style.column("label_by", name)?;
            let first = style.whole() * count;
            style.labels = (0..count)
                .map(|node| text(column.get(first + node)).unwrap_or_else(|| style.labels[node].clone()))
                .collect();
        }
        match options.color_by.as_deref().unwrap_or("community") {
            NONE => {}
            "community" => {
                let graph = shared.unwrap_or(&graphs[0]);
                let has_edge: Vec<bool> = graph.degrees().iter().map(|&degree| degree > 0.0).collect();
                // A signed graph falls into many small pieces, and a mark for each would only be noise.
                let least = if view.is_signed() { 6 } else { 2 };
                style.colouring = Colouring::communities(&graph.communities(view.signs()), &has_edge, least, palette);
                style.is_by_community = true;
            }
            name => style.colouring = style.colouring_by(name, palette)?,
        }
        Ok(style)
    }

    /// Gives the nodes their sizes, around the `usual` radius.
    pub fn sized(mut self, view: &View, usual: f64) -> Result<Self, Invalid> {
        self.sizing = match view.options.size_by.as_deref().unwrap_or("degree") {
            NONE => Sizing::plain(self.tables.len() * self.labels.len(), usual),
            name => {
                let column = self.column("size_by", name)?;
                let values = numbers(&column).ok_or_else(|| {
                    let detail =
                        format!("`size_by` needs numbers, and {} holds text. Use it for `color_by`.", quote(name));
                    Invalid::new("invalid_parameter", detail).about("size_by")
                })?;
                Sizing::numbers(name, &values, self.range(&values), usual)
            }
        };
        Ok(self)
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
