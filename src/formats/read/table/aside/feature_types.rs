//! Antibodies, hashtags, guides and peaks, which Cell Ranger counts in one matrix with the genes.

use std::collections::BTreeSet;

use crate::formats::read::context::Context;
use crate::formats::read::error::quote_all;
use crate::formats::read::table::draft::{Draft, Side};
use crate::formats::read::table::names::vocabulary;
use crate::solver::ColumnValues;

const GENES: &str = "Gene Expression";
/// What Cell Ranger, Scanpy and DropletUtils call the column of types, as [`vocabulary::plain`] spells it.
const HEADINGS: [&str; 3] = ["featuretype", "featuretypes", "type"];

/// Where a table has genes, leaves out its features of other types.
pub fn remove(draft: &mut Draft, side: Side, context: &mut Context) {
    let headed = draft.axis(side).columns.iter().filter(|column| HEADINGS.contains(&&*vocabulary::plain(&column.name)));
    let mut lists = headed.filter_map(|column| match &column.values {
        ColumnValues::Categories(types) => Some(types),
        ColumnValues::Numbers(_) => None,
    });
    let Some(types) = lists.find(|types| types.iter().flatten().any(|kind| kind == GENES)) else { return };
    let is_other = |&line: &usize| {
        types[line].as_ref().is_some_and(|kind| kind != GENES && !context.keeps(kind))
            && !draft.names(side).get(line).is_some_and(|name| context.keeps(name))
    };
    let others: Vec<_> = (0..types.len()).filter(is_other).collect();
    if others.is_empty() {
        return;
    }
    let kinds: BTreeSet<_> = others.iter().filter_map(|&line| types[line].as_ref()).collect();
    let message = format!(
        "Features that are not genes ({}) were left out, since they are counted on another scale: those of type {}. To read them too, list their type or their names in `keep`.",
        others.len(),
        quote_all(&kinds)
    );
    context.warn_and_suggest("not_data", message, "keep", kinds);
    draft.remove(side, &others);
}
