//! How the panels, the isolated nodes and the list share a page, and the frame at which they fit a printed one.

use std::sync::Arc;

use super::list::List;
use crate::formats::write::figure::layout::{Layout, Rows};
use crate::formats::write::figure::page::PRINTED;
use crate::formats::write::figure::page::key::{MARGIN, Space};

/// The height of a panel's title and the line under it.
const HEADING: f64 = 48.0;
/// About that of a key with its caption.
const KEY_HEIGHT: f64 = 130.0;
/// A list beside a graph is at least this wide, unless it needs less.
const LEAST_LIST_WIDTH: f64 = 220.0;
/// Such a list may be this much higher than the graph.
const LIST_OVERHANG: f64 = 1.25;
const MOST_COLUMNS: usize = 4;
/// No frame is made lower for the page's sake.
const LEAST_HEIGHT: f64 = 250.0;
/// A picture may be squeezed this much more along one axis than along the other.
const MAX_SQUEEZE: f64 = 1.35;
/// Labels may be this much short of room in a smaller frame.
const TOLERATED_SHORTAGE: f64 = 1.03;

/// What a page has, beside the key.
#[derive(Clone, Copy)]
pub struct Contents<'a> {
    pub panels: usize,
    /// The isolated nodes that are drawn.
    pub isolated: &'a [usize],
    pub list: &'a List,
}

/// Where all that is.
pub struct Sheet {
    pub width: f64,
    /// Over each panel.
    pub heading: f64,
    pub foot: Rows,
    /// Its parts.
    pub list: Vec<(List, Space)>,
    /// The cell that the panels leave empty, unless the list starts there.
    pub spare: Option<Space>,
    /// Where the key starts.
    pub bottom: f64,
}

impl Sheet {
    pub(super) fn new(layout: &Layout, columns: usize, Contents { panels, isolated, list }: Contents) -> Self {
        let [width, height] = layout.frame;
        let heading = if panels > 1 { HEADING } else { 0.0 };
        let grid = [width * columns as f64, (height + heading) * panels.div_ceil(columns) as f64];
        let foot = Rows::new(isolated, layout, grid[0], grid[1]);
        let left = (panels % columns) as f64 * width;
        let spare = (left > 0.0).then(|| Space {
            corner: [left + MARGIN, grid[1] - height - heading + 10.0],
            size: [grid[0] - left - 2.0 * MARGIN, height + heading - 20.0],
        });
        let mut sheet = Self { width: grid[0], heading, list: Vec::new(), spare, bottom: foot.bottom, foot };
        if !list.is_empty() {
            sheet.add_list(list.clone(), panels == 1);
        }
        sheet
    }

    fn add_list(&mut self, mut list: List, may_stand_beside: bool) {
        if let Some(side) = beside(&list, [self.width, self.bottom]).filter(|_| may_stand_beside) {
            self.width += side.size[0] + MARGIN;
            self.bottom = self.bottom.max(side.corner[1] + side.size[1] + MARGIN);
            return self.list.push((list, side));
        }
        if let Some(spare) = self.spare.take() {
            let [first, rest] = list.split(spare.size);
            self.list.push((first, spare));
            list = rest;
        }
        if !list.is_empty() {
            let width = self.width - 2.0 * MARGIN;
            let under = Space { corner: [MARGIN, self.bottom + 4.0], size: [width, list.height(width)] };
            self.bottom += under.size[1] + MARGIN;
            self.list.push((list, under));
        }
    }
}

/// The space for a list to the right of a picture of this size, if the page has it.
fn beside(list: &List, [width, height]: [f64; 2]) -> Option<Space> {
    let room = PRINTED[0] - width - MARGIN;
    if room < LEAST_LIST_WIDTH.min(list.width) {
        return None;
    }
    let size = |width: f64| [width, list.height(width)];
    let size = [room.min(list.width), room].into_iter().map(size).find(|size| size[1] <= LIST_OVERHANG * height)?;
    Some(Space { corner: [width, ((height - size[1]) / 2.0).max(MARGIN)], size })
}

/// A layout for a printed page.
pub struct Fitted {
    pub layout: Layout,
    /// The number of panels in a row.
    pub columns: usize,
    /// The page's width or height as a share of a printed one's, whichever is more.
    pub overflow: f64,
}

impl Fitted {
    fn new(layout: Layout, columns: usize, contents: Contents) -> Self {
        let sheet = Sheet::new(&layout, columns, contents);
        Self { layout, columns, overflow: (sheet.width / PRINTED[0]).max((sheet.bottom + KEY_HEIGHT) / PRINTED[1]) }
    }

    /// At the layout's own size.
    pub fn unchanged(layout: &Layout, contents: Contents) -> Self {
        Self::new(layout.clone(), if contents.panels == 4 { 2 } else { contents.panels.min(3) }, contents)
    }

    pub fn fits(&self) -> bool {
        self.overflow <= 1.0
    }
}

/// The largest frame, up to the layout's own, at which a printed page holds everything with these `labels`. If the labels
/// need a larger one, they get it.
pub fn fit(layout: &Layout, labels: &Arc<[String]>, contents: Contents) -> Fitted {
    let unchanged = Fitted::unchanged(layout, contents);
    let has_room = |fitted: &Fitted| fitted.layout.shortage() <= TOLERATED_SHORTAGE;
    if layout.linked.is_empty() || (layout.labels == *labels && unchanged.fits() && has_room(&unchanged)) {
        return unchanged;
    }
    let reframed = |frame, columns| Fitted::new(layout.reframed(frame, labels), columns, contents);
    let largest = |columns: usize| {
        let [width, height] = layout.frame;
        let across = (PRINTED[0] / columns as f64 / width).min(1.0);
        let highest = if layout.can_stretch() { MAX_SQUEEZE * across } else { across }.min(1.0) * height;
        let lowest = (across / MAX_SQUEEZE.powi(2) * height).max(LEAST_HEIGHT);
        let heights = std::iter::successors(Some(highest), |height| Some(0.96 * height).filter(|&next| next >= lowest));
        let mut tried = heights.map(|height| reframed([across * width, height], columns));
        let found = tried.find(Fitted::fits).unwrap_or_else(|| reframed([across * width, across * height], columns));
        let shortage = found.layout.shortage();
        if has_room(&found) { found } else { reframed(found.layout.frame.map(|side| side * shortage), columns) }
    };
    let merit = |fitted: &Fitted| {
        let [width, height] = fitted.layout.frame;
        let area = width.min(MAX_SQUEEZE * height) * height.min(MAX_SQUEEZE * width);
        (-fitted.overflow.max(1.0), area)
    };
    let others = (3..=contents.panels.min(MOST_COLUMNS)).map(largest);
    others.fold(largest(contents.panels.min(2)), |best, other| if merit(&other) > merit(&best) { other } else { best })
}
