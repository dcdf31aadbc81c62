//! Headers, names, titles, annotations and long tables.

use super::*;

const PLAIN: &str = "a,b | p,q,r | 1 2 3; 4 0 6";
const TRIMMED: &str = "a,b | p,q,r | 1 2 3; 4 0 6 | rows_left_out";

#[test]
fn titles_comments_and_notes() {
    check(&[
        ("Survey 2024\n\nid,p,q,r\na,1,2,3\nb,4,0,6\n", PLAIN),
        ("Survey, spring 2024\nPlots,3,,\nid,p,q,r\na,1,2,3\nb,4,0,6\n", PLAIN),
        ("Survey of 3 plots in May 2024\np q r\na 1 2 3\nb 4 0 6\n", PLAIN),
        ("# it's \"new, 2024\n% two\nid,p,q,r\na,1,2,3\n// three\nb,4,0,6\n# end\n", PLAIN),
        ("# note\n#OTU ID\tp\tq\tr\na\t1\t2\t3\nb\t4\t0\t6\n", PLAIN),
        ("{\"skip_rows\": 2}§1,2,3,4\n\"\nid,p,q,r\na,1,2,3\nb,4,0,6\n", PLAIN),
        (",p,q,r\nspecies,,,\na,1,2,3\nb,4,0,6\n", TRIMMED),
        ("id,p,q,r\n,kg,kg,m\na,1,2,3\nb,4,0,6\n", TRIMMED),
        ("id,p,q,r\n,-,-,-\na,1,2,3\nb,4,0,6\n", TRIMMED),
        ("Names,Values,,\n#OTU ID,p,q,r\na,1,2,3\nb,4,0,6\n", PLAIN),
        (",north,north,south\nid,p,q,r\na,1,2,3\nb,4,0,6\n", TRIMMED),
        ("id,p,q,r\na,1,2,3\nid,p,q,r\nb,4,0,6\n", TRIMMED),
        ("id,p,q,r\na,1,2,3\n# c,7,8,9\nb,4,0,6\n", TRIMMED),
        ("id,p,q,r\na,1,2,3\nb,4,0,6\nSource: field notes,,,\n", TRIMMED),
        ("id,p,q,r\na,1,2,3\nb,4,0,6\n,,,\nChecked,,,\n", TRIMMED),
        ("id,p,q,r\na,1,2,3\nb,4,0,6\n(2 rows)\n", TRIMMED),
        ("id,p,q,r\na,1,2,3\nb,4,0,6\nsoil,clay,sand,clay\n", TRIMMED),
        ("id,p,q\n#1,1,2\n#2,3,4\n", "#1,#2 | p,q | 1 2; 3 4 | comment_read_as_data"),
        ("# p q r\n1 2 3\n4 0 6\n", "- | p,q,r | 1 2 3; 4 0 6 | header_guessed"),
        ("Survey 2024\n7,2,3\n4,0,6\n", "- | - | 7 2 3; 4 0 6"),
        ("id,p,q\na,1,2\nb,3,4\n\nid,r,s\na,5,6\nb,7,8\n", "not_a_number: line 5"),
    ]);
}

#[test]
fn a_broken_row_is_never_dropped() {
    check(&[
        ("id,p,q,r\na,1,2\nb,4,0,6\nc,7,8,9\n", "ragged_row: line 2"),
        ("id,p,q,r\na,1,2,3\nb,4,0,6\nc,7\n", "ragged_row: line 4"),
        ("id,p,q,r\na,1,2,3\nb,4,0,6,7\n", "ragged_row: line 3"),
        ("7,2\n4,0,6\n7,8,9\n", "ragged_row: line 1"),
        ("a,1,2\nb,4,0,6\nc,7,8,9\n", "ragged_row: line 1"),
        ("p,q,r\na,1,2,3,4\nb,4,0,6,7\n", "ragged_row: line 1"),
        ("id,p,q,r,s\na,1,2,3\nb,4,0,6\nc,4,0,6\n", "ragged_row: "),
        ("1o,2,3\n4,0,6\n7,8,9\n", "not_a_number: `1o`"),
        ("1,2o,3\n", "not_a_number: `2o`"),
        ("[1 2 3]\n[4 5 6]\n", "not_a_number: `3]`"),
        ("1,2o\n4,0\n7,8\n", "not_a_number: `2o`"),
        ("1,2,3\n4o,0,6\n7,8,9\n", "not_a_number: `4o`"),
        ("id,p,q\na,1,2\nb,3,4o\n", "not_a_number: `4o`"),
        ("id,p,q\na,1o,2o\nb,3,4\nc,5,6\nd,7,8\n", "not_a_number: `1o`"),
        ("id,depth\na,1o\nb,2\nc,3\nd,4\n", "not_a_number: `1o`"),
        ("id,depth\na,1\nb,2\nc,3\nd,x\n", "not_a_number: `x`"),
        ("id,p,q,r\na,1,2,3\nb,4,0,6\nc,x,,\n", "not_a_number: `x`"),
    ]);
}

#[test]
fn names_that_look_like_numbers() {
    check(&[
        ("species,2003,2001,2002\na,1,2,3\nb,4,0,6\n", "a,b | 2003,2001,2002 | 1 2 3; 4 0 6"),
        (",0.5,1.0,2.0\na,1,2,3\nb,4,0,6\n", "a,b | 0.5,1.0,2.0 | 1 2 3; 4 0 6"),
        ("\"7\" \"3\"\n\"10\" 1 2\n\"11\" 4 0\n", "10,11 | 7,3 | 1 2; 4 0"),
        ("2001 2002\na 1 2\nb 4 0\n", "a,b | 2001,2002 | 1 2; 4 0"),
        ("#OTU ID\t101\t7\n4412\t1\t2\n1e5\t4\t0\n", "4412,1e5 | 101,7 | 1 2; 4 0"),
        ("tree,2001,2002,2003\na,5,2,3\nb,4,0,6\n", "a,b | 2001,2002,2003 | 5 2 3; 4 0 6 | header_guessed"),
        ("tree,5012,4377,9120\na,5,2,3\nb,4,0,6\n", "a,b | 5012,4377,9120 | 5 2 3; 4 0 6 | header_guessed"),
        ("0,1,2,3,4\n5,2,6,1,1\n0,1,1,9,2\n", "- | 0,1,2,3,4 | 5 2 6 1 1; 0 1 1 9 2 | header_guessed"),
        ("0,1,2\n0.5,2,6\n0,1,1\n", "- | 0,1,2 | 0.5 2 6; 0 1 1 | header_guessed"),
        ("0,1,2\n5,2,6\n0,1,1\n", "- | - | 0 1 2; 5 2 6; 0 1 1 | header_guessed"),
        ("1,2,3\n4,5,6\n", "- | - | 1 2 3; 4 5 6"),
        ("a,5,2,5\nb,4,0,6\n", "a,b | - | 5 2 5; 4 0 6"),
        (",2,2\n4,0,6\n4,1,1\n", "- | - | NaN 2 2; 4 0 6; 4 1 1"),
        ("{\"header\": true, \"row_names\": true}§9,2,2\n4,0,6\n", "4 | 2,2 | 0 6 | duplicate_signal_names"),
        ("{\"header\": false, \"row_names\": false}§,0,1\n0,5,6\n1,7,8\n", "- | - | NaN 0 1; 0 5 6; 1 7 8"),
        ("{\"header\": false}§id,p,q\na,1,2\nb,3,4\n", "not_a_number: `p` … header=true"),
        ("id,2024-01-01,2024-01-02\n007,1,2\n1.10,3,4\n", "007,1.10 | 2024-01-01,2024-01-02 | 1 2; 3 4"),
        ("tag,p1,p2\n17,1,2\n12,3,4\n", "17,12 | p1,p2 | 1 2; 3 4 | row_names_guessed"),
        ("p1,p2,p3\n0,1,2\n1,3,4\n2,0,0\n", "- | p1,p2,p3 | 0 1 2; 1 3 4; 2 0 0"),
        ("p,q\n2.5,1,2\n0.5,3,4\n", "2.5,0.5 | p,q | 1 2; 3 4 | row_names_guessed"),
        ("aphid,ant\n1,2\n3,4\n", "- | aphid,ant | 1 2; 3 4"),
        ("{\"nodes\": \"columns\"}§time (s),a,b\n0.0,1,2\n0.5,3,4\n", "a,b | 0.0,0.5 | 1 3; 2 4"),
        ("\"\",\"species\",\"p\",\"q\",\"r\"\n\"1\",\"a\",1,2,3\n\"2\",\"b\",4,0,6\n", PLAIN),
        ("Unnamed: 0,p,q\n0,5,2\n1,3,4\n", "0,1 | p,q | 5 2; 3 4"),
        (",Unnamed: 0,p,q\n0,0,5,2\n1,1,3,4\n", "0,1 | p,q | 5 2; 3 4 | columns_left_out"),
    ]);
}

#[test]
fn names_are_settled() {
    check(&[
        ("id,p,q\na,1,2\na,3,4\na_2,5,6\n", "a,a_3,a_2 | p,q | 1 2; 3 4; 5 6 | duplicate_names"),
        ("id,p,q\na,1,2\n,3,4\nc,5,6\n", "a,1,c | p,q | 1 2; 3 4; 5 6 | blank_names"),
        ("{\"node_names\": [\"x\", \"y\"]}§5,2\n3,4\n", "x,y | - | 5 2; 3 4"),
        ("{\"node_names\": [\"x\"]}§5,2\n3,4\n", "shape_mismatch: node_names"),
        ("a,b\n5,2\n3,4\n1,1\n", "- | a,b | 5 2; 3 4; 1 1 | maybe_transposed"),
        ("SampleID,a,b\np,5,2\nq,3,4\n", "p,q | a,b | 5 2; 3 4 | maybe_transposed"),
        ("{\"sheet\": \"x\"}§5,2\n3,4\n", "- | - | 5 2; 3 4 | unused_option"),
    ]);
}

#[test]
fn annotations_and_totals() {
    let annotated = "a,b | p,q,r | 1 2 3; 4 0 6 | columns_left_out";
    check(&[
        ("id,family,p,q,r,note\na,x,1,2,3,\nb,y,4,0,6,see below\n", annotated),
        ("id,k,f,g,s,p,q,r\na,w,x,y,z,1,2,3\nb,w,x,y,NA,4,0,6\n", annotated),
        ("family,species,p,q,r\nx,a,1,2,3\nx,b,4,0,6\n", annotated),
        ("id,tax_id,p,q,r\na,3515,1,2,3\nb,3504,4,0,6\n", annotated),
        (
            "Geneid\tChr\tStart\tEnd\tStrand\tLength\tp\tq\tr\na\t1\t10\t20\t+\t11\t1\t2\t3\nb\t2\t30\t50\t-\t21\t4\t0\t6\n",
            annotated,
        ),
        (
            "{\"nodes\": \"columns\"}§label\tGroup\tnumOtus\ta\tb\n0.03\tp\t2\t1\t4\n0.03\tq\t2\t2\t0\n0.03\tr\t2\t3\t6\n",
            annotated,
        ),
        ("id,p,q,r,,\na,1,2,3,,17\nb,4,0,6,,\n", annotated),
        ("p,q,r,species\n1,2,3,a\n4,0,6,b\n", "a,b | p,q,r | 1 2 3; 4 0 6 | row_names_guessed"),
        ("{\"ignore_columns\": [\"size\"]}§id,size,p,q,r\na,9,1,2,3\nb,8,4,0,6\n", PLAIN),
        ("{\"ignore_columns\": [\"sise\"]}§id,size,p\na,9,1\n", "invalid_option: `sise` … `size`"),
        (
            "{\"nodes\": \"columns\"}§site,year,a,b\np,2020,1,4\nq,2020,2,0\nr,2021,3,6\n",
            "year,a,b | p,q,r | 2020 2020 2021; 1 2 3; 4 0 6 | maybe_annotation",
        ),
        (
            "id,p,q,r,Total\na,1,2,3,6\nb,4,0,6,10\nTotal,5,2,9,16\n",
            "a,b | p,q,r | 1 2 3; 4 0 6 | totals_left_out | totals_left_out",
        ),
        ("id,p,q,total\na,1,2,7\nb,4,0,9\n", "a,b | p,q,total | 1 2 7; 4 0 9 | maybe_totals"),
    ]);
}

#[test]
fn long_tables() {
    let square = "a,b | p,q | 1 2; 3 0";
    check(&[
        ("count,site,species\n1,p,a\n3,p,b\n2,q,a\n0,q,b\n", square),
        (",taxon,sample,n\n0,a,p,1\n1,a,q,2\n2,b,p,3\n3,b,q,0\n", square),
        ("tree,variable,value\na,p,1\na,q,2\nb,p,3\nb,q,0\n", "a,b | p,q | 1 2; 3 0 | long_columns_guessed"),
        ("a,p,1\na,q,2\nb,p,3\nb,q,0\n", "a,b | p,q | 1 2; 3 0 | long_columns_guessed"),
        ("Var1 Var2 Freq\na p 1\na q 2\nb p 3\nb q 0\n", "a,b | p,q | 1 2; 3 0 | long_columns_guessed"),
        ("{\"nodes\": \"columns\"}§x,y,z\np,a,1\nq,a,2\np,b,3\nq,b,0\n", square),
        ("{\"node_column\": \"y\", \"value_column\": \"1\"}§z,x,y\n1,p,a\n2,q,a\n3,p,b\n0,q,b\n", square),
        (
            "OTU,Sample,Abundance,pH,Phylum\na,p,1,6.5,x\na,q,2,7.1,x\nb,p,3,6.5,y\nb,q,0,7.1,y\n",
            "a,b | p,q | 1 2; 3 0 | columns_left_out",
        ),
        ("species,plot,count\na,p,1\na,q,2\nb,p,3\n", "a,b | p,q | 1 2; 3 0 | absent_pairs"),
        (
            "species,plot,count\n\u{e9},p,1\ne\u{301},q,2\nb,p,3\nb,q,0\nTotal,,6\n",
            "é,b | p,q | 1 2; 3 0 | rows_left_out",
        ),
        (
            "species,plot,count\na,p,1\nA,q,2\nb,p,3\nb,q,4\n",
            "a,A,b | p,q | 1 0; 0 2; 3 4 | similar_names | absent_pairs",
        ),
        ("species,plot,count\na,p,0\na,q,2\nb,p,3\n", "a,b | p,q | 0 2; 3 NaN | absent_pairs"),
        ("{\"absent\": \"missing\"}§species,plot,count\na,p,1\na,q,2\nb,p,3\n", "a,b | p,q | 1 2; 3 NaN"),
        ("neuron,time,spikes\n7,0,1\n7,20,2\n3,10,3\n3,20,1\n", "7,3 | 0,10,20 | 1 0 2; 0 3 1 | absent_pairs"),
        ("i,j,x\n1,1,5\n1,2,2\n1,3,0\n2,1,7\n2,2,1\n2,3,1\n", "1,2 | 1,2,3 | 5 2 0; 7 1 1 | long_columns_guessed"),
        ("trial,neuron,bin,count\n1,a,0,1\n1,b,0,2\n2,a,0,3\n2,b,0,0\n", "a,b | 0 | 1 3; 2 0 | trials 1,2"),
        ("respondent,question,answer\nr1,a,yes\nr1,b,no\nr2,a,no\nr2,b,no\n", "a,b | r1,r2 | 1 0; 0 0"),
        ("species,plot,count\na,p,1\na,q,2\nb,p,3\na,q,4\n", "duplicate_cell: `a` … `q` … line 3 and line 5"),
        ("species,plot,count\na,p,1\na,q,2\nb,p,3\nb,q,4o\n", "not_a_number: `4o` … `b`, `q`"),
        ("species,plot,count\na,p,1\n,q,2\nb,p,3\nb,q,4\na,r,1\n", "blank_name: line 3"),
        ("{\"layout\": \"long\"}§id,p,q,r,s\na,1,2,3,4\nb,1,2,3,4\n", "invalid_option: node_column"),
        (
            "ant,bee,fly\n0,1,2\n1,1,0\n0,1,3\n1,0,0\n2,0,1\n0,0,0\n",
            "- | ant,bee,fly | 0 1 2; 1 1 0; 0 1 3; 1 0 0; 2 0 1; 0 0 0 | maybe_transposed",
        ),
        ("N,P,K\n1,1,2\n1,2,2\n2,1,3\n", "- | N,P,K | 1 1 2; 1 2 2; 2 1 3"),
        ("id,p,q\na,1,2\na,3,4\nb,1,5\nc,7,8\n", "a,a_2,b,c | p,q | 1 2; 3 4; 1 5; 7 8 | duplicate_names"),
    ]);
}

#[test]
fn wide_tables_with_trials() {
    check(&[
        ("trial,node,0,1\n0,a,1,2\n0,b,3,4\n1,a,5,6\n1,b,7,8\n", "a,b | 0,1 | 1 2 5 6; 3 4 7 8 | trials 0,1"),
        (
            "{\"nodes\": \"columns\"}§trial,time,a,b\nx,0,1,3\nx,1,2,4\ny,0,5,7\ny,1,6,8\n",
            "a,b | 0,1 | 1 2 5 6; 3 4 7 8 | trials x,y",
        ),
        ("trial,node,p,q\n0,a,1,2\n0,b,3,4\n1,b,5,6\n1,a,7,8\n", "uneven_trials: line 4"),
        ("{\"nodes\": \"columns\"}§trial,a,b\n1,5,3\n2,2,4\n", "a,b | 1,2 | 5 2; 3 4"),
    ]);
}

/// Tables this large are laid out from a sample of rows, and converted in bands on several threads.
#[test]
fn a_large_table_reads_as_a_small_one_does() {
    let (rows, columns) = (2100, 1003);
    let value = |i: usize, j: usize| (i * 31 + j * 17) % 23;
    let table = |note: &str, last: &str| {
        let mut text = format!("id{},note\n", (0..columns).map(|j| format!(",s{j}")).collect::<String>());
        for i in 0..rows {
            text += &format!("n{i}");
            (0..columns).for_each(|j| text.extend([",", itoa::Buffer::new().format(value(i, j))]));
            text += &format!("{},{}\n", if i == 2001 { last } else { "" }, if i == 1 { note } else { "" });
        }
        text
    };
    let reading = read(table("checked", "")).unwrap();
    assert_eq!(reading.read_as.ignored_columns, ["note"]);
    let expected = nalgebra::DMatrix::from_fn(rows, columns, |i, j| value(i, j) as f64);
    assert!(values(&reading) == &expected);
    let options = json!({"nodes": "columns", "ignore_columns": ["note"]});
    assert!(values(&read_with(table("", ""), options).unwrap()) == &expected.transpose());
    assert!(read(table("", "o")).unwrap_err().detail.contains("line 2003 (`n2001`) in column `s1002`"));
}
