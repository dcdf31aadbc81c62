//! What the usual headings of columns mean.

/// What a heading says that its column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Things that are measured, such as species.
    Node,
    /// Occasions of measuring, such as samples.
    Signal,
    Trial,
    Value,
    /// Names, of either axis.
    Identifier,
}

const NODES: &str = "node species sp taxon taxa otu asv zotu gene feature neuron unit channel electrode roi \
    item question animal sensor protein transcript metabolite genus clade organism espèce especie art scientific";
const SIGNALS: &str = "signal sample site plot quadrat transect time timestamp timepoint datetime date day week month \
    year bin timebin frame observation obs respondent participant subject patient replicate visit survey library \
    barcode échantillon probe muestra";
const TRIALS: &str = "trial epoch sweep";
const VALUES: &str = "value val count n abundance freq frequency read spike spikecount response answer measurement \
    amount cover presence present expression intensity score number individual";
const IDENTIFIERS: &str = "id name variable index idx row rowname label key code identifier unnamed0 1";
const SUFFIXES: [&str; 11] = ["id", "ids", "name", "names", "number", "num", "no", "code", "index", "idx", "label"];

/// A heading in lower case, without its spaces and punctuation.
pub fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).take(64).flat_map(char::to_lowercase).collect()
}

fn among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| word == known || (known.len() > 2 && word.strip_suffix('s') == Some(known)))
}

/// The meaning of a heading such as `species`, `SampleID` or `time (s)`.
pub fn role(heading: &str) -> Option<Role> {
    let without_unit = heading.split(['(', '[']).next().unwrap_or(heading);
    let without_unit =
        ["_ms", "_s", "_sec"].iter().find_map(|unit| without_unit.strip_suffix(unit)).unwrap_or(without_unit);
    let word = plain(without_unit);
    // readr heads a column that has no name with `...1`.
    if word == "1" && !heading.starts_with("...") {
        return None;
    }
    let stems = || SUFFIXES.iter().filter_map(|suffix| word.strip_suffix(suffix)).chain([word.as_str()]);
    let lists = [(NODES, Role::Node), (SIGNALS, Role::Signal), (TRIALS, Role::Trial), (IDENTIFIERS, Role::Identifier)];
    lists
        .into_iter()
        .find(|(words, _)| stems().any(|stem| among(words, stem)))
        .map(|(_, role)| role)
        .or_else(|| among(VALUES, &word).then_some(Role::Value))
        .or_else(|| ends_in_id(heading).then_some(Role::Identifier))
}

/// Whether a heading is one that stands over names.
pub fn heads_names(heading: &str) -> bool {
    role(heading).is_some_and(|role| role != Role::Value)
}

/// Whether a heading is like `id`, `tax_id` or `EntrezID`, but not `aphid`.
pub fn ends_in_id(heading: &str) -> bool {
    let last = heading.rsplit([' ', '_', '.', '-']).next().unwrap_or(heading);
    let camel =
        ["ID", "Id"].iter().any(|id| last.strip_suffix(id).is_some_and(|rest| rest.ends_with(char::is_lowercase)));
    camel || last.eq_ignore_ascii_case("id") || last.eq_ignore_ascii_case("taxid")
}

/// Whether a heading is one that a column of numbers has when it describes the rows, rather than measuring them.
pub fn describes_rows(heading: &str) -> bool {
    matches!(role(heading), Some(Role::Signal | Role::Trial | Role::Identifier))
        || among("lat latitude lon longitude group batch treatment block rep confidence length", &plain(heading))
}

/// Whether a heading is what a program writes over a column that has no name.
pub fn is_placeholder(heading: &str) -> bool {
    let numbered = |prefix| heading.strip_prefix(prefix).is_some_and(|rest| rest.parse::<usize>().is_ok());
    heading.is_empty() || numbered("Unnamed: ") || numbered("...")
}
