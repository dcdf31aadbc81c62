//! Which axis holds the nodes, and what is not data.

use super::*;

fn auto(text: &str) -> String {
    format!("{{\"nodes\": \"auto\"}}§{text}")
}

#[test]
fn the_names_choose_the_axis() {
    let table = |corner: &str, [a, b]: [&str; 2], [p, q]: [&str; 2]| format!("{corner},{a},{b}\n{p},5,2\n{q},3,4\n");
    let turned = [
        ("", ["ASV_1", "ASV_2"], ["x", "y"]),
        ("", ["Quercus robur", "Betula pendula"], ["x", "y"]),
        ("", ["ENSMUSG00000000001", "ENSMUSG00000000028"], ["x", "y"]),
        ("", ["ACTB", "CD74"], ["AAACCTGAGAAACCAT-1", "AAACCTGAGAAACCGC-1"]),
        ("", ["ant", "bee"], ["2024-05-01", "2024-05-02"]),
        ("", ["ant", "bee"], ["SRR100", "SRR101"]),
        ("Station", ["ant", "bee"], ["x", "y"]),
    ];
    for (corner, nodes, signals) in turned {
        let [text, upright] = [table(corner, nodes, signals), table("", signals, nodes)];
        let [nodes, signals] = [nodes.join(","), signals.join(",")];
        check(&[
            (&auto(&text), &format!("{nodes} | {signals} | 5 3; 2 4 | nodes_in_columns")),
            (&text, &format!("{signals} | {nodes} | 5 2; 3 4 | maybe_transposed")),
            (&format!("{{\"nodes\": \"rows\"}}§{text}"), &format!("{signals} | {nodes} | 5 2; 3 4")),
            (&auto(&upright), &format!("{nodes} | {signals} | 5 2; 3 4")),
        ]);
    }
    check(&[
        (&auto("id,p,q\na,5,2\nb,3,4\n"), "a,b | p,q | 5 2; 3 4"),
        (&auto("5,2\n3,4\n1,1\n"), "- | - | 5 2; 3 4; 1 1"),
        (&auto("S1,S2\n5,2\n3,4\n1,1\n"), "- | S1,S2 | 5 2; 3 4; 1 1"),
        (&auto("Probe ID,x,y\n1007_s_at,5,2\n1053_at,3,4\n"), "1007_s_at,1053_at | x,y | 5 2; 3 4"),
        (
            "{\"nodes\": \"auto\", \"node_names\": [\"a\", \"b\"]}§5,2\n3,4\n1,1\n",
            "a,b | - | 5 3 1; 2 4 1 | nodes_in_columns",
        ),
        (
            &auto("trial,time,a,b\nx,0,1,3\nx,1,2,4\ny,0,5,7\ny,1,6,8\n"),
            "a,b | 0,1 | 1 2 5 6; 3 4 7 8 | trials x,y | nodes_in_columns",
        ),
    ]);
}

/// More taxa than samples is the normal case.
#[test]
fn a_tall_table_of_taxa_is_not_called_transposed() {
    let rows: String = (0..60).map(|i| format!("t{i}x,{},{},{},0\n", i % 7, i % 5, i % 3)).collect();
    let reading = read(format!("id,gut,skin,tongue,palm\n{rows}")).unwrap();
    assert_eq!((codes(&reading), reading.table.warnings()), (vec![], vec![]));
}

#[test]
fn metadata_is_set_aside_but_no_node_is() {
    let sites = |headings: &str| auto(&format!("site,{headings}\np,12,1,4\nq,40,2,0\n"));
    let all_nodes = |names: &str, warning: &str| format!("{names} | p,q | 12 40; 1 2; 4 0 | nodes_in_columns{warning}");
    check_all(&[
        (
            &sites("Water depth (m),a,b"),
            "a,b | p,q | 1 2; 4 0 | nodes_in_columns | not_data | samples Water depth (m)=12,40",
        ),
        (&sites("Date palm,a,b"), &all_nodes("Date palm,a,b", "")),
        (&sites("Date,Fig,Olive"), &all_nodes("Date,Fig,Olive", " | maybe_annotation")),
        (&sites("Ant,Slope,Bee"), &all_nodes("Ant,Slope,Bee", " | maybe_annotation")),
        (&sites("depth,salinity,oxygen"), &all_nodes("depth,salinity,oxygen", "")),
        (&sites("OTU1,age,OTU2"), "OTU1,OTU2 | p,q | 12 40; 4 0 | nodes_in_columns | not_data | samples age=1,2"),
        (
            "{\"nodes\": \"auto\", \"keep\": [\"Depth\"]}§site,Depth,a,b\np,12,1,4\nq,40,2,0\n",
            &all_nodes("Depth,a,b", ""),
        ),
        (
            "{\"nodes\": \"columns\"}§site,Depth,a,b\np,12,1,4\nq,40,2,0\n",
            "Depth,a,b | p,q | 12 40; 1 2; 4 0 | maybe_annotation",
        ),
        (
            &auto("site,silt,a,b,c,d,e\np,0.3,1,1,1,1,0\nq,0.25,2,0,2,0,0\n"),
            "a,b,c,d,e | p,q | 1 2; 1 0; 1 2; 1 0; 0 0 | nodes_in_columns | not_data | samples silt=0.3,0.25",
        ),
        (&auto("id,p,q\npH,6.5,7\na,1,2\nb,4,0\n"), "a,b | p,q | 1 2; 4 0 | not_data | samples pH=6.5,7"),
        ("id,p,q\nsoil,clay,clay\na,1,2\nb,4,0\n", "a,b | p,q | 1 2; 4 0 | rows_left_out | samples soil:clay,clay"),
        (
            "{\"nodes\": \"columns\", \"ignore_columns\": [\"x\"]}§site,x,a,b\np,12,1,4\nq,40,2,0\n",
            "a,b | p,q | 1 2; 4 0 | samples x=12,40",
        ),
        (
            "OTU,Sample,Abundance,pH,Phylum\na,p,1,6.5,x\na,q,2,7.1,x\nb,p,3,6.5,y\nb,q,0,7.1,y\n",
            "a,b | p,q | 1 2; 3 0 | columns_left_out | samples pH=6.5,7.1 | nodes Phylum:x,y phylum:x,y",
        ),
        (
            "{\"nodes\": \"columns\"}§trial,time,a,b,cue\nx,0,1,3,on\nx,1,2,4,off\ny,0,5,7,off\ny,1,6,8,off\n",
            "a,b | 0,1 | 1 2 5 6; 3 4 7 8 | trials x,y | columns_left_out | samples cue:on,off,off,off",
        ),
    ]);
}

#[test]
fn bookkeeping_is_not_data() {
    let plain = "a,b | p,q | 1 2; 4 0 | not_data";
    check(&[
        ("id,p,q\nN_unmapped,90,80\nN_noFeature,7,7\na,1,2\nb,4,0\n", plain),
        ("{\"nodes\": \"columns\"}§id,a,b,__no_feature\np,1,4,90\nq,2,0,80\n", plain),
        ("{\"keep\": [\"*\"]}§id,p,q\na,1,2\n__no_feature,4,0\n", "a,__no_feature | p,q | 1 2; 4 0"),
        (
            "id,p,q\nUNMAPPED,9,9\na,1,2\na|g__X.s__Y,1,1\na|unclassified,0,1\nb,4,0\n",
            "a,b | p,q | 1 2; 4 0 | not_data | not_data",
        ),
        (
            "id,p,q\nUNCLASSIFIED,1,1\nk__B,5,2\nk__B|s__a,1,2\nk__B|s__a|t__1,1,2\nk__B|s__b,4,0\nk__A,0,1\nk__A|s__c,0,1\n",
            "k__B|s__a,k__B|s__b,k__A|s__c | p,q | 1 2; 4 0; 0 1 | not_data",
        ),
        (
            "id,p,q\nk__B,1,0\nk__B;p__a,3,2\nk__A,0,0\nk__A;p__c,0,1\n",
            "k__B,k__B;p__a,k__A,k__A;p__c | p,q | 1 0; 3 2; 0 0; 0 1",
        ),
        (
            "gene,p,q,baseMean,log2FoldChange,padj\na,1,2,1.5,1,0.5\nb,4,0,2,-9,0.1\n",
            "a,b | p,q | 1 2; 4 0 | columns_left_out",
        ),
        (
            "Geneid,Chr,Start,End,Strand,p,q\na,1;1;1;1,1;3;5;7,2;4;6;8,+;+;+;+,1,2\nb,2;2;2;2,1;3;5;7,2;4;6;8,-;-;-;-,4,0\n",
            "a,b | p,q | 1 2; 4 0 | columns_left_out",
        ),
        (
            &auto("record_id,calm,well,mood_complete\n1,1,4,2\n2,2,0,2\n"),
            "calm,well | 1,2 | 1 2; 4 0 | columns_left_out | nodes_in_columns",
        ),
    ]);
}

#[test]
fn further_rows_of_headings_make_no_node_or_signal() {
    let ids = ["startDate", "endDate", "progress", "QID1", "QID2"].map(|id| format!(r#""{{""ImportId"":""{id}""}}""#));
    let qualtrics = format!(
        "StartDate,EndDate,Progress,Q1,Q2\nStart Date,End Date,Progress,Calm?,Well?\n\n{}\nmon,tue,100,1,4\nwed,thu,86,2,0\n",
        ids.join(",")
    );
    assert_eq!(read_with(qualtrics, json!({"nodes": "auto"})).unwrap().table.labels().nodes, ["Q1", "Q2"]);
    check(&[
        ("id,p,q\n-,-,-\n7,1,2\n3,4,0\n", "7,3 | p,q | 1 2; 4 0 | rows_left_out"),
        ("fish,p,q\n,-,-\na,1,2\nb,4,0\n", "a,b | p,q | 1 2; 4 0 | rows_left_out"),
        ("p,q\n-,-\n1,2\n4,0\n", "- | p,q | NaN NaN; 1 2; 4 0 | maybe_transposed | missing_guessed"),
    ]);
}

#[test]
fn lineages_are_split_into_ranks() {
    for lineage in [
        "k__Bacteria; p__Firmicutes; c__",
        "Bacteria(100);Firmicutes(97);",
        "D_0__Bacteria;D_1__Firmicutes",
        "Root;Bacteria;Firmicutes",
        "k:Bacteria,p:Firmicutes",
    ] {
        let reading = read(format!("id\tp\tq\ttaxonomy\na\t1\t2\t{lineage}\nb\t4\t0\t{lineage}\n")).unwrap();
        assert_eq!(
            show_columns(&reading.node_columns[1..]),
            "kingdom:Bacteria,Bacteria phylum:Firmicutes,Firmicutes",
            "{lineage}"
        );
    }
}

#[test]
fn empty_lines_keep_their_place_where_there_are_no_names() {
    check(&[
        ("5,2\n,\n3,4\n1,1\n", "- | - | 5 2; NaN NaN; 3 4; 1 1 | empty_lines_kept"),
        ("5,,2,0\n3,,4,1\n", "- | - | 5 NaN 2 0; 3 NaN 4 1 | empty_lines_kept"),
        ("5,2\n\n3,4\n1,1\n,\n", "- | - | 5 2; 3 4; 1 1"),
        ("5,2\n,\n3,4\n,\n1,1\n", "- | - | 5 2; 3 4; 1 1"),
        ("a,5,2\n,,\nb,3,4\nc,1,1\n", "a,b,c | - | 5 2; 3 4; 1 1"),
        ("Survey of 2024,,\na,5,2\nb,3,4\n", "a,b | - | 5 2; 3 4"),
    ]);
}

#[test]
fn a_matrix_of_distances_is_not_taken_for_observations() {
    let reading = read(",a,b,c\na,0,,\nb,2,0,\nc,5,1,0\n").unwrap();
    assert!(reading.warnings.iter().any(|warning| warning.message.contains("distance")));
    assert!(codes(&read(",a,b,c\na,0,1,5\nb,2,0,1\nc,5,1,0\n").unwrap()).is_empty());
}

#[test]
fn codes_for_no_answer_are_named_among_ratings_and_not_among_counts() {
    let warning = |scale: &[usize], odd: &str| {
        let row = |item: usize| {
            let answers = (0..30).map(|j| format!(",{}", scale[(item + j * j / 3) % scale.len()]));
            format!("Q{item}{},{odd}\n", answers.collect::<String>())
        };
        let reading = read_with((0..4).map(row).collect::<String>(), json!({"header": false})).unwrap();
        reading.warnings.into_iter().find(|warning| warning.code == "maybe_missing_code").map(|found| found.message)
    };
    let ratings = [1, 2, 3, 4, 5];
    assert!(warning(&ratings, "99,98").unwrap().contains(r#"`missing_values=["98","99"]`"#));
    assert!(warning(&ratings, "9").unwrap().contains("from 1 to 5, but for 9 (in 4 of the cells)"));
    assert!(warning(&[0, 1], "999").unwrap().contains("from 0 to 1"));
    for (scale, odd) in [(&ratings[..], "7"), (&ratings, "99,43"), (&[0, 1, 2], "9"), (&[0], "1,99"), (&[98], "99")] {
        assert_eq!(warning(scale, odd), None, "{scale:?} and {odd}");
    }
}
