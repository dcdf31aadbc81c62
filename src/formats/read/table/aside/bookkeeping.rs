//! What tools write beside their counts.

use std::collections::HashSet;

use crate::formats::read::table::names::vocabulary;

/// Columns that a tool adds to its table.
struct Tool {
    /// The headings that must all be there, since no other table has them together. They are as [`vocabulary::plain`] spells them.
    signs: &'static str,
    annotations: &'static str,
    /// Its name, if it writes one row a sample.
    lists_samples: Option<&'static str>,
}

const fn of_nodes(signs: &'static str, annotations: &'static str) -> Tool {
    Tool { signs, annotations, lists_samples: None }
}

const fn of_samples(name: &'static str, signs: &'static str, annotations: &'static str) -> Tool {
    Tool { signs, annotations, lists_samples: Some(name) }
}

const LOCUS: &str = "chr chrom chromosome start end stop length width";
const OF_GENES: &str = "length genelength width gc gccontent";
const QUALTRICS: &str = "startdate enddate status ipaddress progress durationinseconds finished recordeddate recipientlastname \
    recipientfirstname recipientemail externalreference externaldatareference locationlatitude locationlongitude \
    distributionchannel userlanguage qrecaptchascore";

const TOOLS: &[Tool] = &[
    // featureCounts, and tables of genomic intervals.
    of_nodes("strand", LOCUS),
    of_nodes("chr start end", LOCUS),
    of_nodes("chrom start end", LOCUS),
    of_nodes("geneid", OF_GENES),
    of_nodes("gene", OF_GENES),
    of_nodes("transcriptid", OF_GENES),
    // RSEM, Salmon and kallisto.
    of_nodes("effectivelength", "length effectivelength"),
    of_nodes("efflength", "length efflength"),
    // QIIME 2.
    of_nodes("taxon", "confidence"),
    of_nodes("taxonomy", "confidence"),
    // DESeq2, edgeR and limma.
    of_nodes("log2foldchange", "basemean log2foldchange lfcse stat pvalue padj"),
    of_nodes("logfc", "logfc logcpm aveexpr pvalue fdr adjpval"),
    // XCMS and MZmine.
    of_nodes("mz rt", "mz mzmin mzmax rt rtmin rtmax npeaks"),
    of_nodes("mzmed rtmed", "mzmed mzmin mzmax rtmed rtmin rtmax npeaks"),
    of_nodes("rowmz", "rowmz rowretentiontime"),
    of_samples("mothur", "numotus", "label numotus"),
    of_samples("Qualtrics", "startdate enddate progress", QUALTRICS),
    of_samples("Qualtrics", "responseid durationinseconds", QUALTRICS),
    of_samples(
        "LimeSurvey",
        "submitdate lastpage",
        "submitdate lastpage startlanguage seed startdate datestamp interviewtime",
    ),
    of_samples(
        "SurveyMonkey",
        "respondentid collectorid",
        "collectorid startdate enddate ipaddress emailaddress firstname lastname customdata1",
    ),
];

/// The annotations among a table's columns.
#[derive(Default)]
pub struct Annotations {
    /// Their places among the headings.
    pub places: Vec<usize>,
    /// The tool that wrote them, if it writes one row a sample.
    pub lists_samples: Option<&'static str>,
}

pub fn annotations(headings: &[&str]) -> Annotations {
    // They come first or last, which spares a look at each heading of a very wide table.
    let ends = headings.iter().enumerate().filter(|&(place, _)| place < 20 || place + 20 >= headings.len());
    let plain: Vec<_> = ends.map(|(place, heading)| (place, vocabulary::plain(heading))).collect();
    let is_there = |sign: &str| plain.iter().any(|(_, heading)| heading == sign);
    let tools: Vec<_> = TOOLS.iter().filter(|tool| tool.signs.split(' ').all(is_there)).collect();
    let is_known = |heading: &str| tools.iter().any(|tool| tool.annotations.split(' ').any(|known| known == heading));
    let mut found = Annotations {
        places: plain.iter().filter(|(_, heading)| is_known(heading)).map(|&(place, _)| place).collect(),
        lists_samples: tools.iter().find_map(|tool| tool.lists_samples),
    };
    // REDCap ends each form with its status.
    let is_status = |heading: &str| heading.ends_with("_complete") || heading.starts_with("redcap_");
    if headings.first() == Some(&"record_id") && headings.iter().any(|heading| is_status(heading)) {
        found.places.extend((0..headings.len()).filter(|&place| is_status(headings[place])));
        found.lists_samples = Some("REDCap");
    }
    found
}

/// Whether a heading is that of a variable which a command of SPSS or Stata leaves behind, such as a selection of cases.
pub fn is_added_by_command(heading: &str) -> bool {
    // R's `make.names` turns `$` into `.`, and puts an `X` before an underscore.
    let stata = heading.strip_prefix("X_").or_else(|| heading.strip_prefix('_')).unwrap_or_default();
    matches!(heading, "filter_$" | "filter_." | "Imputation_" | "PrimaryFirst" | "PrimaryLast")
        || matches!(stata, "merge" | "fillin" | "mi_m" | "mi_id" | "mi_miss")
        || stata.starts_with("est_")
}

/// The counts that HTSeq, STAR and HUMAnN keep of the reads that they gave to no feature.
pub fn counters(names: &[String]) -> Vec<usize> {
    let is_counter = |name: &str| {
        // R's `read.table` puts an `X` before the underscores.
        let htseq = name.strip_prefix("__").or_else(|| name.strip_prefix("X__"));
        htseq == Some("ambiguous")
            || matches!(htseq.unwrap_or(name), "no_feature" | "too_low_aQual" | "not_aligned" | "alignment_not_unique")
            || matches!(name, "N_unmapped" | "N_multimapping" | "N_noFeature" | "N_ambiguous")
            || matches!(name.split('|').next(), Some("UNMAPPED" | "UNINTEGRATED" | "UNGROUPED"))
    };
    // Early versions of HTSeq wrote no underscores.
    let is_early = names.iter().any(|name| name == "no_feature");
    (0..names.len()).filter(|&line| is_counter(&names[line]) || (is_early && names[line] == "ambiguous")).collect()
}

/// Bracken's `_frac` columns, each of which has a `_num`.
pub fn fractions(names: &[String]) -> Vec<usize> {
    let counted: HashSet<_> = names.iter().filter_map(|name| name.strip_suffix("_num")).collect();
    (0..names.len())
        .filter(|&line| names[line].strip_suffix("_frac").is_some_and(|sample| counted.contains(sample)))
        .collect()
}
