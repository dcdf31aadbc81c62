//! How large the nodes are, whether their labels go inside them, and the room that each then needs.

use super::{ALL_NAMED_UP_TO, Arrangement, Layout, circle, given};
use crate::formats::write::figure::page::font::text_width;
use crate::formats::write::figure::page::words::shorten;

/// More isolated nodes under a graph have no room for their names.
const ISOLATED_NAMED_UP_TO: usize = 60;
const MARGIN: [f64; 2] = [56.0, 34.0];
/// The most of the frame that nodes and their labels take.
const COVER: f64 = 0.45;
/// The widest label that goes inside a node, in multiples of the font's size. It has about five characters.
const WIDEST_INSIDE: f64 = 3.1;
/// The least and the greatest radius, as multiples of the usual one.
const RADII: [f64; 2] = [0.55, 1.45];
/// The greatest radius of a node that holds its label, as a multiple of the least.
const GROWTH_INSIDE: f64 = 1.3;
/// The most of the frame that such nodes take before they lose the space around their labels.
const ROOMY_COVER: f64 = 0.12;
/// That of a frame in which nodes have their full size.
const AREA_A_NODE: f64 = 5000.0;
const LARGE_AREA: f64 = 650_000.0;

impl Layout {
    /// Labels go inside the nodes if they `may`, are all short, and the nodes then keep clear of each other.
    pub(super) fn choose_marks(&mut self, may: bool) {
        let count = if self.linked.is_empty() { self.labels.len() } else { self.linked.len() } as f64;
        let area = if self.linked.is_empty() { f64::INFINITY } else { self.frame[0] * self.frame[1] };
        self.has_labels_inside = may && self.has_room_for_names;
        if self.has_labels_inside {
            let named = self.linked.iter().chain(self.isolated.iter().filter(|_| self.names_isolated()));
            let widest =
                named.map(|&node| text_width(&shorten(&self.labels[node]), self.font)).fold(self.font, f64::max);
            let roomy = (ROOMY_COVER * area / count).sqrt() / 2.0 / GROWTH_INSIDE;
            let least = roomy.clamp(widest / 2.0 + 2.5, widest / 2.0 + 8.0);
            self.radii = [least, GROWTH_INSIDE * least];
            let are_apart = match &self.arrangement {
                Arrangement::Given(coordinates) => given::spacing(self, coordinates) >= 2.0 * self.radii[1],
                Arrangement::Circle(_) => self.linked.len() <= ALL_NAMED_UP_TO / 2,
                Arrangement::Springs => true,
            };
            self.has_labels_inside = widest <= WIDEST_INSIDE * self.font && are_apart;
        }
        if !self.has_labels_inside {
            let mut usual = (30.0 / count.powf(0.3)).clamp(2.5, 10.0) * if self.has_room_for_names { 1.0 } else { 0.9 };
            usual *= (area / LARGE_AREA.min(AREA_A_NODE * count)).sqrt().clamp(0.6, 1.0);
            self.radii = RADII.map(|share| share * usual);
            if let Arrangement::Circle(categories) = &self.arrangement {
                let usual = usual.min((circle::spacing(self, categories) / 2.0 / RADII[1]).max(1.5));
                self.radii = RADII.map(|share| share * usual);
            }
        }
    }

    /// How many times its size the frame must have for the labels to have room. Up to 1, they have it.
    pub(in crate::formats::write::figure) fn shortage(&self) -> f64 {
        if let Arrangement::Circle(categories) = &self.arrangement {
            let (radius, rim) = (circle::least_radius(self, categories), circle::rim(self));
            return (2.0 * (radius + rim[0]) / self.frame[0]).max(2.0 * (radius + rim[1]) / self.frame[1]);
        }
        if !self.has_room_for_names || self.linked.is_empty() {
            return 0.0;
        }
        let taken: f64 = self.rooms().into_iter().map(|[x, y]| 4.0 * x * y).sum();
        (taken / (COVER * self.frame[0] * self.frame[1])).sqrt()
    }

    /// Whether the rows of the isolated nodes have room for their labels.
    pub fn names_isolated(&self) -> bool {
        self.has_room_for_names && (self.linked.is_empty() || self.isolated.len() <= ISOLATED_NAMED_UP_TO)
    }

    /// That of a usual node.
    pub fn radius(&self) -> f64 {
        (self.radii[0] + self.radii[1]) / 2.0
    }

    /// How far from the frame's centre a node's may be, across and down.
    pub(super) fn half_span(&self) -> [f64; 2] {
        let margin = if self.has_labels_inside { [self.radii[1] + 16.0; 2] } else { MARGIN };
        [0, 1].map(|axis| (self.frame[axis] / 2.0 - margin[axis]).max(1.0))
    }

    /// Those of the linked nodes.
    pub(super) fn rooms(&self) -> Vec<[f64; 2]> {
        self.linked.iter().map(|&node| self.room(node, self.has_room_for_names)).collect()
    }

    /// Half the width and half the height that a node needs, with its label if it `is_named`.
    pub(super) fn room(&self, node: usize, is_named: bool) -> [f64; 2] {
        let radius = self.radius();
        match (self.has_labels_inside, is_named) {
            (true, true) => [self.radii[1] + 4.0; 2],
            (true, false) => [self.radii[1]; 2],
            (false, true) => {
                let half_width = text_width(&shorten(&self.labels[node]), self.font) / 2.0;
                [half_width.max(radius) + 5.0, radius + 0.6 * self.font + 5.0]
            }
            (false, false) => [1.5 * radius; 2],
        }
    }
}
