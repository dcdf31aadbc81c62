//! Delimiters, quotes, encodings and the spelling of values.

use super::*;

const PLAIN: &str = "a,b | p,q,r | 1 2 3; 4 0 6";

#[test]
fn delimiters_and_line_ends() {
    check(&[
        ("id;p;q;r\ra;1;2;3\rb;4;0;6", PLAIN),
        ("id|p|q|r\r\r\na|1|2|3\r\r\nb|4|0|6\r\r\n", PLAIN),
        ("id, p , q, r\na , 1, 2 , 3\nb, 4, 0, 6\n\u{1a}", PLAIN),
        ("    p   q \t r\na   1   2\t 3  \nb   4   0   6\n", PLAIN),
        ("id\tp\tq\tr\na\t\t1\t2\t3\nb\t4\t0\t\t\t6\n", PLAIN),
        ("sep=;\nid;p;q;r\na;1;2;3\nb;4;0;6\n", PLAIN),
        ("| id | p | q | r |\n|---|--:|--:|--:|\n| a | 1 | 2 | 3 |\n| b | 4 | 0 | 6 |\n", PLAIN),
        ("id,p,q,r,\na,1,2,3,\nb,4,0,6,\n", PLAIN),
        ("id,p,q,r\na,1,2,3,\nb,4,0,6,\n", PLAIN),
        ("id,p,q,r,,\na,1,2,3\nb,4,0,6,\n", PLAIN),
        ("p,q,r,\na,1,2,3,\nb,4,0,6,\n", PLAIN),
        (",,,,,\n,id,p,,q,r\n,a,1,,2,3\n,,,,,\n,b,4,,0,6\n", PLAIN),
        ("{\"delimiter\": \":\"}§id:p:q:r\na:1:2:3\nb:4:0:6\n", PLAIN),
        ("id\tp 1\tp 2\nOTU 1\t5\t6\nOTU 2\t7\t8\n", "OTU 1,OTU 2 | p 1,p 2 | 5 6; 7 8"),
        ("id,p,q\ngi|12|x,5,6\ngi|13|y,7,8\n", "gi|12|x,gi|13|y | p,q | 5 6; 7 8"),
        ("id,p,q\nk;1;x,5,6\nk;2;y,7,8\n", "k;1;x,k;2;y | p,q | 5 6; 7 8"),
        ("     p  q\nElm  1  2\nDouglas fir  3  4\n", "Elm,Douglas fir | p,q | 1 2; 3 4"),
        ("     [,1] [,2]\n[1,]    5    2\n[2,]    3    4\n", "[1,],[2,] | [,1],[,2] | 5 2; 3 4"),
        ("{\"delimiter\": \"ab\"}§1,2", "invalid_option: `ab`"),
    ]);
}

#[test]
fn quotes() {
    check(&[
        ("\"id\",\"p\",\"q\",\"r\"\n\"a\",\"1\",\"2\",\"3\"\n\"b\",\"4\",\"0\",\"6\"\n", PLAIN),
        ("'id' 'p' 'q' 'r'\n'a' 1 2 3\n'b' 4 0 6\n", PLAIN),
        ("id,p,q\n\"a,\"\"x\"\"\",1,2\n\"b\nc\",3,4\n", "a,\"x\",b\nc | p,q | 1 2; 3 4"),
        ("\"p\" \"q\"\n\"a \\\"x\\\" y\" 1 2\n\"b\" 3 4\n", "a \"x\" y,b | p,q | 1 2; 3 4"),
        ("id,p,q\n5\" pot,1,2\n\"Big\" tree,3,4\n", "5\" pot,\"Big\" tree | p,q | 1 2; 3 4"),
        ("id,p,q\n'apapane,1,2\n'i'iwi,3,4\n", "'apapane,'i'iwi | p,q | 1 2; 3 4"),
        ("id,p,q\n=\"007\",1,2\n=1+1,3,4\n", "007,=1+1 | p,q | 1 2; 3 4"),
        ("id,p,q\n\"a,1,2\n\"b\",3,4\n", "unclosed_quote: line 2"),
        ("id,p,q\n\"a\nb\",1,2\nc,3,x4\nd,5,6\n", "not_a_number: line 4"),
    ]);
}

#[test]
fn decimal_marks_and_thousands() {
    check(&[
        ("1,5;2,25\n3,0;4\n", "- | - | 1.5 2.25; 3 4"),
        ("a 1,5 2,5\nb 3,5 4,5\n", "a,b | - | 1.5 2.5; 3.5 4.5"),
        ("id,p,q\na,\"1,5\",2\nb,\"0,125\",4\n", "a,b | p,q | 1.5 2; 0.125 4"),
        ("id;p;q\na;1.204,5;2\nb;1.300;4,5e-1\n", "a,b | p,q | 1204.5 2; 1300 0.45 | thousands_separator"),
        ("id;p;q\na;1.204;2\nb;3;4\n", "a,b | p,q | 1204 2; 3 4 | thousands_separator"),
        ("id\tp\tq\na\t1,204\t2\nb\t3\t4\n", "a,b | p,q | 1204 2; 3 4 | thousands_separator"),
        ("id;p;q\na;1 204;1'205\nb;1\u{202f}206;−4\n", "a,b | p,q | 1204 1205; 1206 -4"),
        ("id,p,q\na,\"1,20,400\",1.5D+02\nb,+３,.5\n", "a,b | p,q | 120400 150; 3 0.5 | thousands_separator"),
        ("id,p,q\na,1.204,2\nb,3,4\n", "a,b | p,q | 1.204 2; 3 4"),
        ("id;p;q\n1.1;1,5;2\n1.2;3;4\n", "1.1,1.2 | p,q | 1.5 2; 3 4"),
        ("id;p;q\na;1,204;2,001\nb;3,500;4,125\n", "a,b | p,q | 1.204 2.001; 3.5 4.125 | decimal_guessed"),
        ("id\tp\tq\na\t1,204\t2,001\nb\t3,500\t4,125\n", "ambiguous_decimal: `1,204` … line 2 … decimal="),
        ("{\"decimal\": \",\"}§id\tp\tq\na\t1,204\t2\nb\t3\t4\n", "a,b | p,q | 1.204 2; 3 4"),
        ("{\"decimal\": \",\"}§1,5\n2,5\n", "- | - | 1.5; 2.5"),
        ("depth\n1,5\n2,25\n", "ambiguous_decimal: line 2"),
        ("id;p;q\na;1,5;2,5\nb;3.5;4,5\n", "not_a_number: `3.5` … line 3 … decimal"),
        ("id,p,q\na,7%,12.5 %\nb,0%,100%\n", "a,b | p,q | 0.07 0.125; 0 1 | percentages"),
        ("id,p,q\na,1,204,2\nb,3,4\nc,5,6\n", "ragged_row: line 2 … 3 … 4"),
    ]);
}

#[test]
fn missing_values_and_answers() {
    check(&[
        ("id,p,q,r\na,n/a,NULL,0\nb,<NA>,-nan,None\nc,1,2,3\n", "a,b,c | p,q,r | NaN NaN 0; NaN NaN NaN; 1 2 3"),
        ("#N/A,2\n3,0\n", "- | - | NaN 2; 3 0"),
        ("id,p,q\na,-,2\nb,3,?\n", "a,b | p,q | NaN 2; 3 NaN | missing_guessed"),
        ("id,p,q\na,,2\nb,3,\n", "a,b | p,q | NaN 2; 3 NaN | blanks_may_be_zeros"),
        ("{\"absent\": \"zero\"}§id,p,q\na,,2\nb,-,NA\n", "a,b | p,q | 0 2; 0 NaN"),
        ("{\"missing_values\": [\"-999\", \"x\"]}§id,p,q\na,-999.0,2\nb,3,x\n", "a,b | p,q | NaN 2; 3 NaN"),
        ("id,p,q,r\na,,,\nb,0,,2\nc,NA,,NA\n", "a,b,c | p,q,r | NaN NaN NaN; 0 NaN 2; NaN NaN NaN"),
        ("id,p,q\na,Yes,no\nb,NA,TRUE\n", "a,b | p,q | 1 0; NaN 1"),
        ("id;p;q\na;WAHR;FALSCH\nb;FALSCH;WAHR\n", "a,b | p,q | 1 0; 0 1"),
        ("x,y,z\nY,N,Y\nN,N,Y\nT,F,F\n", "- | x,y,z | 1 0 1; 0 0 1; 1 0 0"),
        ("id,N,P,Na\nN,1,2,3\nNA,4,5,6\nT,7,8,9\n", "N,NA,T | N,P,Na | 1 2 3; 4 5 6; 7 8 9"),
        ("id,p,q\na,1,T\nb,3,4\nc,5,6\n", "not_a_number: `T`"),
        ("id,p,q\na,yes,no\nb,yse,no\nc,no,no\n", "not_a_number: `yse` … `b` … `p`"),
        ("id,p,q\na,1,<0.1\nb,3,4\n", "not_a_number: `<0.1`"),
        ("id,p,q\na,1,2\nb,-Inf,4\n", "infinite_value: `b` … `p`"),
        ("1,2\n1e999,4\n", "infinite_value: "),
    ]);
}

#[test]
fn encodings() {
    let table = |name: &str| format!("id,p,q\n{name},1,2\nb,3,4\n");
    let first_name = |bytes: &[u8], options| read_with(bytes, options).unwrap().table.labels().nodes[0].clone();
    let text = table("Cèdre");
    let marked = format!("\u{feff}{text}");
    let unicode: [Vec<u8>; 5] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    for bytes in unicode {
        assert_eq!(show(read(bytes)), "Cèdre,b | p,q | 1 2; 3 4");
    }
    for (encoding, name) in [
        (encoding_rs::WINDOWS_1252, "Cèdre"),
        (encoding_rs::WINDOWS_1252, "Érable à épis et frêne"),
        (encoding_rs::MACINTOSH, "Cèdre"),
        (encoding_rs::WINDOWS_1251, "Ольха чёрная"),
        (encoding_rs::WINDOWS_1250, "Olše šedá a bříza bělokorá"),
        (encoding_rs::SHIFT_JIS, "ハンノキの仲間"),
    ] {
        let bytes = encoding.encode(&table(name)).0.into_owned();
        assert_eq!(first_name(&bytes, json!({})), name);
        assert_eq!(codes(&read(&bytes).unwrap()), ["encoding_guessed"]);
    }
    assert_eq!(first_name(b"id,p\n\xc3\xa9t\xc3\xa9 \xc3\xa0 No\xebl,1\nb,2\n", json!({})), "été à Noël");
    assert_eq!(first_name(b"id,p\n\xe8aj,1\nb,2\n", json!({"encoding": "cp1250"})), "čaj");
    assert!(show(read_with(b"id,p\n\xe8aj,1\n", json!({"encoding": "utf-8"}))).starts_with("wrong_encoding: Line 2"));
}

#[test]
fn files_with_no_table() {
    check(&[
        ("", "empty_table: "),
        (" \n,,\n", "empty_table: "),
        ("id,p,q\n", "no_numbers: "),
        ("# only a comment\n", "no_numbers: "),
        ("Dear all,\nplease find the table attached\n", "no_numbers: line 2"),
        ("There are 42 trees here\n", "not_a_number: `are`"),
        ("We saw 4 trees\nYou saw 5 trees\n", "no_numbers: "),
        ("<!DOCTYPE html><p>404</p>", "unsupported_format: HTML"),
        ("\0\u{1}\u{2}\u{3}\0\0\0\u{4}zz", "unsupported_format: "),
    ]);
}
