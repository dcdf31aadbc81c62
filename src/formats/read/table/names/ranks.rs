//! The ranks of a taxonomy as node columns under their usual names, however the file heads or packs them.

use super::lineage::{self, SEPARATORS, UNMARKED};
use super::vocabulary;
use crate::formats::read::array::columns;
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::Result;
use crate::solver::{Column, ColumnValues, RANKS, are_a_taxonomy};

/// Other words for each of [`RANKS`].
const SYNONYMS: [&str; RANKS.len()] = [
    "superkingdom",
    "reich règne reino",
    "phyla stamm embranchement filo",
    "klasse classe clase",
    "ordnung ordre orden",
    "familie famille familia",
    "genera gattung género",
    "art espèce especie",
];
/// What stands before the number in `Rank1`, `ta1` and `taxonomy_0`.
const STEMS: [&str; 6] = ["rank", "ta", "tax", "taxonomy", "taxlevel", "taxonomylevel"];
/// The values of a column that tell what it holds.
const INSPECTED: usize = 200;

/// Adds a column for each rank that the nodes have, from the columns that hold one each or else from lineages.
/// Those columns lose their marks too.
pub fn add(names: &[String], columns: &mut Vec<Column>, context: &mut Context) -> Result<()> {
    let mut ranks = from_lineages(names, columns, context)?;
    let held = held_ranks(columns);
    // Of two columns for one rank, the first has the last word.
    for (column, rank) in columns.iter_mut().zip(held).rev() {
        let (Some(rank), ColumnValues::Categories(parts)) = (rank, &mut column.values) else { continue };
        let clean = |name: fn(&str) -> Option<&str>| -> Vec<_> {
            parts.iter().map(|part| part.as_deref().and_then(name).map(str::to_owned)).collect()
        };
        ranks[rank] = clean(lineage::taxon);
        // `exposure=total:kingdom` needs a value for each node, if only `Unassigned`.
        let is_the_rank = column.name == RANKS[rank] && !matches!(RANKS[rank], "domain" | "kingdom");
        *parts = clean(if is_the_rank { lineage::taxon } else { lineage::unmarked });
        context.reserve(1, columns::bytes(column))?;
    }
    for (name, taxa) in RANKS.into_iter().zip(ranks) {
        if taxa.iter().any(Option::is_some) && columns.iter().all(|column| column.name != name) {
            columns.push(Column::categories(name, taxa));
        }
    }
    Ok(())
}

/// The one of [`RANKS`] that a heading stands for among node columns, such as `genus` for `Rank6`.
pub fn rank_of(columns: &[Column], heading: &str) -> Option<&'static str> {
    let column_named = |name: &str| columns.iter().find(|column| column.name == name);
    let column = column_named(heading)?;
    let known: Vec<usize> = (0..RANKS.len()).filter(|&rank| column_named(RANKS[rank]).is_some()).collect();
    let is_copy = |rank: &usize| column_named(RANKS[*rank]).is_some_and(|other| taxa(other).eq(taxa(column)));
    let rank =
        by_heading(heading).filter(|rank| known.contains(rank)).or_else(|| known.iter().copied().find(is_copy))?;
    (are_a_taxonomy(&known) || heading != RANKS[rank]).then_some(RANKS[rank])
}

/// For each column, the place in [`RANKS`] of the rank that it holds.
fn held_ranks(columns: &[Column]) -> Vec<Option<usize>> {
    let headed = |column: &Column| by_heading(&column.name).filter(|_| !most(column, lineage_of_several));
    let marked: Vec<_> = columns.iter().map(by_marks).collect();
    let numbered = by_numbers(columns);
    let mut all: Vec<_> = (0..columns.len()).map(|i| headed(&columns[i]).or(marked[i]).or(numbered[i])).collect();
    let found: Vec<usize> = all.iter().flatten().copied().collect();
    if !are_a_taxonomy(&found) && marked.iter().chain(&numbered).all(Option::is_none) {
        all.fill(None);
    }
    all
}

/// As in `Genus`, `tax_genus` or `Genus name`.
fn by_heading(heading: &str) -> Option<usize> {
    let plain = vocabulary::plain(heading);
    let word = ["taxonomy", "taxon", "tax"].iter().find_map(|stem| plain.strip_prefix(stem)).unwrap_or(&plain);
    let word = word.strip_suffix("name").unwrap_or(word);
    (0..RANKS.len()).find(|&rank| RANKS[rank] == word || SYNONYMS[rank].split(' ').any(|synonym| synonym == word))
}

/// As in a column of `g__Bacillus` and `g__`.
fn by_marks(column: &Column) -> Option<usize> {
    let mark = |text: &str| {
        lineage::marked(text).map(|(rank, _)| rank).filter(|_| text.contains("__") && !lineage_of_several(text))
    };
    let rank = given(column).find_map(mark)?;
    most(column, |text| mark(text) == Some(rank)).then_some(rank)
}

/// Neighbours that are headed `Rank1`, `Rank2` and so on hold the ranks from the kingdom down, if the first has
/// kingdoms or there are as many as a lineage has.
fn by_numbers(columns: &[Column]) -> Vec<Option<usize>> {
    let stem = |column: &Column| {
        let plain = vocabulary::plain(&column.name);
        let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.len() < plain.len()).then(|| stem.to_owned())
    };
    let mut ranks = vec![];
    for series in columns.chunk_by(|a, b| stem(a).is_some() && stem(a) == stem(b)) {
        let has_kingdoms = |column| most(column, |text| text != "Root" && lineage::is_top_taxon(text));
        let is_headed = stem(&series[0]).is_some_and(|stem| STEMS.contains(&stem.as_str()));
        let is_whole = is_headed && (6..=UNMARKED.len()).contains(&series.len());
        let top = series.iter().take(2).position(has_kingdoms).or(is_whole.then_some(0));
        // Longer series have ranks in between, such as a supergroup.
        let top = top.filter(|top| (2..=UNMARKED.len() + 1).contains(&(series.len() - top)));
        ranks.extend((0..series.len()).map(|place| UNMARKED.get(place.checked_sub(top?)?).copied()));
    }
    ranks
}

/// The taxa at each of [`RANKS`], from a column of lineages or else from the nodes' names. Empty if there are none.
fn from_lineages(names: &[String], columns: &[Column], context: &mut Context) -> Result<Vec<Vec<Option<String>>>> {
    let in_columns = columns.iter().filter(|column| by_marks(column).is_none()).filter_map(|column| {
        let ColumnValues::Categories(levels) = &column.values else { return None };
        let is_headed =
            matches!(vocabulary::plain(&column.name).as_str(), "taxonomy" | "taxon" | "lineage" | "consensuslineage");
        Some((is_headed, levels.iter().map(|level| level.as_deref().unwrap_or_default()).collect()))
    });
    let are_lineages = |(is_headed, texts): &(bool, Vec<&str>)| {
        let given = || texts.iter().filter(|text| !matches!(**text, "" | "Unassigned")).take(INSPECTED);
        let is_one = |text: &&&str| lineage::is_lineage(text) || (*is_headed && text.contains([';', '|', ':']));
        given().filter(is_one).count() * 2 > given().count()
    };
    let in_names = (false, names.iter().map(String::as_str).collect());
    let lineages = in_columns.chain([in_names]).find(are_lineages).map(|(_, texts)| texts).unwrap_or_default();
    context.reserve(1, lineages.iter().map(|lineage| lineage.len() + RANKS.len() * (STRING_BYTES + 16)).sum())?;
    let taxa: Vec<_> = lineages.into_iter().map(lineage::split).collect();
    Ok((0..RANKS.len()).map(|rank| taxa.iter().map(|taxa| taxa[rank].map(str::to_owned)).collect()).collect())
}

fn lineage_of_several(text: &str) -> bool {
    text.trim_end_matches(SEPARATORS).contains(SEPARATORS)
}

fn levels(column: &Column) -> &[Option<String>] {
    if let ColumnValues::Categories(levels) = &column.values { levels } else { &[] }
}

fn taxa(column: &Column) -> impl Iterator<Item = Option<&str>> {
    levels(column).iter().map(|part| lineage::taxon(part.as_deref()?))
}

/// The first texts of a column that are a mark or a taxon.
fn given(column: &Column) -> impl Iterator<Item = &str> {
    let says_something = |text: &&str| lineage::marked(text).is_some() || lineage::taxon(text).is_some();
    levels(column).iter().flatten().map(String::as_str).filter(says_something).take(INSPECTED)
}

fn most(column: &Column, test: impl Fn(&str) -> bool) -> bool {
    given(column).filter(|text| test(text)).count() * 2 > given(column).count()
}
