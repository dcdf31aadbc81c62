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
    item question animal sensor protein transcript metabolite genus clade organism espèce especie art scientific \
    entrez entrezgene ensembl ensemblgene symbol genesymbol probeset compound peptide pathway genefamily cluster";
const SIGNALS: &str = "signal sample site plot quadrat transect time timestamp timepoint datetime date day week month \
    year bin timebin frame observation obs respondent participant subject patient replicate visit survey library \
    barcode échantillon probe muestra station haul specimen";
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

/// Whether a heading is one that only the names of a table's own rows have.
pub fn heads_row_ids(heading: &str) -> bool {
    among("id sample sampleid samplename feature featureid otuid asvid node signal rowname", &plain(heading))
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

/// What is noted about a sample, a site or a participant.
const DESCRIPTORS: &str = "age sex gender education edu income ethnicity race bmi weight height diagnosis disease smoker smoking \
    country region city state site location locality station plot transect habitat season year month week day date hour time timepoint \
    timestamp visit wave group cohort condition treatment dose arm batch block rep replicate run lane plate cage subject participant \
    patient respondent sample depth elevation altitude latitude longitude easting northing slope aspect distance area effort \
    ph temperature temp salinity conductivity oxygen turbidity moisture humidity precipitation rainfall chlorophyll duration \
    libsize librarysize readcount alter geschlecht tiefe edad sexo profundidad profondeur";
/// Words that say more of a descriptor, or give its unit.
const QUALIFIERS: &str = "id no nr num number code type name mean avg min max water soil air sea bottom surface body sampling collection \
    sequencing read host study level in of at since start baseline m cm mm km m2 ha c degc deg kg g mg l ppt psu pct percent yr yrs s sec second";

/// The words of a heading in lower case, without any unit in brackets.
fn words(heading: &str) -> Vec<String> {
    let bare = heading.split(['(', '[']).next().unwrap_or(heading);
    let mut words = vec![];
    for part in bare.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).take(8) {
        let mut word = String::new();
        let mut after_lower = false;
        for letter in part.chars().take(64) {
            // `waterDepth` is two words, and `pH` is one.
            if letter.is_uppercase() && after_lower && word.len() > 1 {
                words.push(std::mem::take(&mut word));
            }
            after_lower = letter.is_lowercase();
            word.extend(letter.to_lowercase());
        }
        words.push(word);
    }
    words
}

/// Whether a heading is like `Depth`, `age_years` or `Water temperature (C)`, but not `day_3` or `Date palm`.
pub fn is_descriptor(heading: &str) -> bool {
    let words = words(heading);
    let is_known = |word: &String| among(DESCRIPTORS, word) || among(QUALIFIERS, word);
    (words.iter().any(|word| among(DESCRIPTORS, word)) && words.iter().all(is_known))
        || among(DESCRIPTORS, &plain(heading))
}

/// Whether a heading is one over numbers that only tell things apart, such as `subject` or `plate_no`.
pub fn names_codes(heading: &str) -> bool {
    const CODED: &str = "id code sample subject participant patient respondent donor animal mouse individual site plot station \
        transect batch block plate run lane cage group cluster family household school rep replicate chr chrom chromosome zip";
    words(heading).iter().any(|word| among(CODED, word)) && !names_quantity(heading)
}

/// Whether a heading is one over amounts, such as `age` or `days since start`.
pub fn names_quantity(heading: &str) -> bool {
    const QUANTITIES: &str = "age day week month year hour time duration depth weight height length size score count dose temperature distance";
    words(heading).iter().any(|word| among(QUANTITIES, word))
}

/// Whether any word of a heading is a descriptor.
pub fn mentions_descriptor(heading: &str) -> bool {
    words(heading).iter().any(|word| among(DESCRIPTORS, word))
}
