//! Tables that describe samples or nodes.

use super::*;

/// `names | columns | warnings`
pub(super) fn show_attributes(bytes: impl AsRef<[u8]>) -> String {
    let limits = Limits::default();
    match read_attributes_bytes(bytes.as_ref(), &limits).and_then(|table| table.with_ranks(&limits)) {
        Err(error) => format!("{}: {}", error.code, error.detail),
        Ok(table) => {
            let parts = [table.names.map_or("-".to_owned(), |names| names.join(",")), show_columns(&table.columns)];
            let of_columns = table.column_warnings.into_iter().map(|one| one.warning);
            parts
                .into_iter()
                .chain(table.warnings.into_iter().chain(of_columns).map(|warning| warning.code))
                .collect::<Vec<_>>()
                .join(" | ")
        }
    }
}

const PLAIN: &str = "001,2 | site:north shore,? ph=6.5,7";

#[test]
fn any_dialect_is_read() {
    let cases = [
        ("sample,site,ph\n001,north shore,6.5\n2,NA,7\n", PLAIN),
        ("Samples of 2024\n\nSample ID;site;ph\r\n001;north shore;6,5\r\n2;;7\r\n", PLAIN),
        ("\"site\" \"ph\"\n\"001\" \"north shore\" 6.5\n\"2\" NA 7\n", PLAIN),
        ("site\tph\n001\tnorth shore\t6.5\n2\t\t7\n", PLAIN),
        ("# made by hand, in May\n#SampleID\tsite\tph\n# a remark\n001\tnorth shore\t6.5\n2\t\t7\n", PLAIN),
        (r#"{"sample-id": ["001", "2"], "site": ["north shore", null], "ph": [6.5, 7]}"#, PLAIN),
        (r#"[{"_row": "001", "site": "north shore", "ph": 6.5}, {"_row": "2", "ph": 7}]"#, PLAIN),
        ("sample,site,ph\n001,north shore,6.5\n2,,7\nSource: field notes\n", &format!("{PLAIN} | rows_left_out")),
        ("site,soil\nnorth,clay\nsouth,sand\n", "- | site:north,south soil:clay,sand"),
        ("site\nnorth shore\nsouth shore\n", "- | site:north shore,south shore"),
        (
            "id,taxonomy\na,k__B;p__F;c__B\nb,k__B;p__P;c__G\n",
            "a,b | taxonomy:k__B;p__F;c__B,k__B;p__P;c__G kingdom:B,B phylum:F,P class:B,G",
        ),
        ("p,north,6.5\nq,south,7\n", "- | 1:p,q 2:north,south 3=6.5,7 | header_guessed"),
        ("[6.5, 7, 8]", "- | 1=6.5,7,8"),
        ("ph\n6,5\n7,25\n", "ambiguous_decimal: decimal"),
        ("sample,site,ph\np,north\nq,south,7\nr,east,8\n", "ragged_row: line 2"),
        ("sample,site\n", "empty_table: "),
    ];
    check_each(&cases, |text, _| show_attributes(text));
}

#[test]
fn columns_get_their_types() {
    let cases = [
        (
            "sample-id\tbatch\tph\tnote\n#q2:types\tcategorical\tnumeric\tcategorical\np\t1\t6.5\tx\nq\t2\n",
            "p,q | batch:1,2 ph=6.5,? note:x,?",
        ),
        ("id\tph\n#q2:types\tnumeric\np\t6.5\nq\tlow\n", "not_a_number: `ph` … `low`"),
        (
            "id,cage,drug,wet,age\np,01,none,TRUE,not collected\nq,1,None,FALSE,3\n",
            "p,q | cage:01,1 drug:none,None wet:TRUE,FALSE age=?,3 | similar_levels | missing_guessed",
        ),
        (r#"{"batch": ["1", "2"], "ph": [6.5, "NA"]}"#, "- | batch:1,2 ph=6.5,?"),
        ("ph\n1\n2\n3\n4\n5\n7.o\n", "- | ph:1,2,3,4,5,7.o | text_among_numbers"),
        ("id,x,x\np,1,2\nq,3,4\n", "p,q | x=1,3 x_2=2,4"),
    ];
    check_each(&cases, |text, _| show_attributes(text));
}

#[test]
fn binary_formats_are_read() {
    let cases = [
        (
            "ranks.rds",
            "a,é | Kingdom:Bacteria,Archaea Phylum:Firmicutes,? kingdom:Bacteria,Archaea phylum:Firmicutes,?",
        ),
        ("ratings.rds", "- | Q1:never,always,often Q2:often,?,never"),
        ("release-110.dta", "101,102,103 | calm=1,2,? well=4,?,6.5"),
        ("csr.h5ad.gz", "p,q,r | site:north,?,south reads=7,?,9"),
        (
            "taxonomy.qza",
            "001,002 | Taxon:d__Bacteria; p__Firmicutes,Unassigned Confidence=0.99,0.5 domain:Bacteria,? phylum:Firmicutes,?",
        ),
        ("spikes.npz", "- | spike_times=0.01,0.05,0.12,0.3 spike_clusters=3,3,10,3"),
        ("../formats/calc.ods", "a,é | p=1,4 q=2,0 r=3,6.5"),
    ];
    check_each(&cases, |name, _| show_attributes(fixture(&format!("writers/{name}"))));
}

#[test]
fn any_column_of_distinct_values_may_be_the_key() {
    let table = read_attributes_bytes(b"soil,code,tube\nclay,1.10,x\nclay,1.1,y\n", &Limits::default()).unwrap();
    let keys: Vec<_> = table.keys().map(|(column, names)| (column, names.join(" "))).collect();
    assert_eq!(keys, [(Some(1), "1.10 1.1".to_owned()), (Some(2), "x y".to_owned())]);
}
