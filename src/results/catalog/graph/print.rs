//! What only a figure needs: a layout that fits a printed page, and the list that explains its labels.
//!
//! Where the page has no room for the names, the nodes get numbers and the list has the names.

use std::borrow::Cow;
use std::sync::Arc;

use super::node_style::NodeStyle;
use crate::formats::write::figure::graph::{Contents, Fitted, List, Naming, Row, fit, isolated_title};
use crate::formats::write::figure::layout::{ALL_NAMED_UP_TO, Layout};
use crate::formats::write::figure::shorten;
use crate::results::view::View;
use crate::solver::Invalid;

/// A longer list would take several pages.
const MOST_LISTED: usize = 300;
/// In a dense graph, names of more characters than this in the mean would lie across the edges.
const LONG_NAME: usize = 20;

pub struct Print {
    pub fitted: Fitted,
    pub list: List,
    /// The isolated nodes that are drawn.
    pub foot: Vec<usize>,
}

/// A figure that is being fitted to the page.
struct Figure<'s, 'a> {
    nodes: &'s NodeStyle<'a>,
    layout: &'s Layout,
    shown: &'s [bool],
    /// The nodes, by their entry in the key of colours.
    order: Vec<usize>,
    descriptions: Vec<Option<String>>,
}

impl Print {
    /// `lay_out` gives the layout that the graph would have with other labels.
    pub fn new(
        view: &View,
        nodes: &NodeStyle,
        layout: &Layout,
        shown: &[bool],
        lay_out: impl Fn(Vec<String>) -> Layout,
    ) -> Result<Self, Invalid> {
        let mut order: Vec<usize> = (0..shown.len()).collect();
        if let Some(categories) = nodes.categories() {
            order.sort_by_key(|&node| categories[node]);
        }
        let descriptions = descriptions(view, nodes, shown)?;
        let figure = Figure { nodes, layout, shown, order, descriptions };
        let numbered = || {
            let numbers = figure.numbers();
            // The groups and their differences keep one picture, whatever their labels.
            let keeps_picture = view.fit.groups.is_some() && layout.can_stretch();
            let layout = if keeps_picture { layout.clone() } else { lay_out(numbers.to_vec()) };
            let whole = figure.numbered(&layout, &numbers, |name| name.into());
            if whole.fitted.fits() { whole } else { figure.numbered(&layout, &numbers, shorten) }
        };
        Ok(match view.options.labels.unwrap_or(Naming::Auto) {
            Naming::Numbers if layout.linked.is_empty() => figure.named(&layout.labels),
            Naming::Numbers if layout.has_room_for_names => numbered(),
            Naming::Numbers => {
                let detail = format!(
                    "`labels=numbers` serves up to {ALL_NAMED_UP_TO} nodes with edges, and this graph has {}. Leave it out.",
                    layout.linked.len()
                );
                return Err(Invalid::new("invalid_parameter", detail).about("labels"));
            }
            Naming::All => {
                let Self { list, foot, .. } = figure.named(&layout.labels);
                let contents = Contents { panels: nodes.panels, isolated: &foot, list: &list };
                Self { fitted: Fitted::unchanged(layout, contents), list, foot }
            }
            Naming::None if nodes.panels > 1 => figure.named(&vec![String::new(); shown.len()].into()),
            Naming::None => figure.named(&layout.labels),
            Naming::Auto if figure.has_unwieldy_names() => numbered(),
            Naming::Auto => {
                let named = figure.named(&layout.labels);
                let may_gain = !named.fitted.fits() && layout.has_room_for_names && !layout.linked.is_empty();
                let numbered = may_gain.then(numbered).filter(|other| other.fitted.overflow < named.fitted.overflow);
                numbered.unwrap_or(named)
            }
        })
    }
}

/// Each node's text in the column `describe_by`.
fn descriptions(view: &View, nodes: &NodeStyle, shown: &[bool]) -> Result<Vec<Option<String>>, Invalid> {
    let Some(column) = view.options.describe_by.as_deref() else { return Ok(vec![None; shown.len()]) };
    let texts = nodes.texts("describe_by", column)?;
    let count = texts.iter().zip(shown).filter(|(text, is_shown)| text.is_some() && **is_shown).count();
    if count > MOST_LISTED {
        let detail = format!(
            "`describe_by` would list {count} nodes, and a figure has room for {MOST_LISTED}. Show fewer, with `top` and \
             `hide_isolated`."
        );
        return Err(Invalid::new("invalid_parameter", detail).about("describe_by"));
    }
    Ok(texts)
}

impl Figure<'_, '_> {
    fn isolated(&self) -> Vec<usize> {
        self.layout.isolated.iter().copied().filter(|&node| self.shown[node]).collect()
    }

    fn print(&self, layout: &Layout, labels: &Arc<[String]>, rows: Vec<Row>, foot: Vec<usize>) -> Print {
        let list = List::new(rows);
        let fitted = fit(layout, labels, Contents { panels: self.nodes.panels, isolated: &foot, list: &list });
        Print { fitted, list, foot }
    }

    /// With these labels at the nodes, and any descriptions in the list.
    fn named(&self, labels: &Arc<[String]>) -> Print {
        let rows = self.rows(&self.nodes.labels, |node| self.descriptions[node].clone());
        self.print(self.layout, labels, rows, self.isolated())
    }

    /// With the names in the list, as `write` gives them. Isolated nodes that are few enough to name are only there.
    fn numbered(&self, layout: &Layout, numbers: &Arc<[String]>, write: fn(&str) -> Cow<str>) -> Print {
        let text = |node: usize| match (write(&self.nodes.labels[node]), &self.descriptions[node]) {
            (name, Some(description)) => format!("{name}: {description}"),
            (name, None) => name.into_owned(),
        };
        let mut rows = self.rows(numbers, |node| (!numbers[node].is_empty()).then(|| text(node)));
        let mut foot = self.isolated();
        if layout.names_isolated() && !foot.is_empty() {
            rows.push(Row::Heading(None, isolated_title(self.nodes.panels).to_owned()));
            rows.extend(foot.drain(..).map(|node| Row::Entry { label: String::new(), text: text(node) }));
        }
        self.print(layout, numbers, rows, foot)
    }

    /// Whether many names would have to be shortened, or would hide a dense graph's edges.
    fn has_unwieldy_names(&self) -> bool {
        let layout = self.layout;
        let names = || layout.linked.iter().map(|&node| &layout.labels[node]);
        let too_long = names().filter(|name| shorten(name) != **name).count();
        let characters: usize = names().map(|name| name.chars().count()).sum();
        let hides_edges = layout.is_dense && layout.can_stretch() && characters > LONG_NAME * layout.linked.len();
        layout.has_room_for_names && (10 * too_long > layout.linked.len() || hides_edges)
    }

    /// For the linked nodes, from 1 in the list's order. No filter changes them.
    fn numbers(&self) -> Arc<[String]> {
        let mut numbers = vec![String::new(); self.order.len()];
        let linked = self.order.iter().filter(|node| self.layout.linked.binary_search(node).is_ok());
        linked.enumerate().for_each(|(rank, &node)| numbers[node] = (rank + 1).to_string());
        numbers.into()
    }

    /// The nodes that are shown and have a `text`, under their entries in the key of colours.
    fn rows(&self, labels: &[String], text: impl Fn(usize) -> Option<String>) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut last_heading = None;
        for &node in self.order.iter().filter(|&&node| self.shown[node]) {
            let Some(text) = text(node) else { continue };
            let heading = self.nodes.heading(node);
            if heading != last_heading {
                rows.extend(heading.clone().map(|(fill, title)| Row::Heading(Some(fill), title)));
                last_heading = heading;
            }
            rows.push(Row::Entry { label: labels[node].clone(), text });
        }
        rows
    }
}
