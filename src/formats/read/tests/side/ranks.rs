//! Taxonomies, however they are headed.

use super::attributes::show_attributes;
use super::*;

#[test]
fn ranks_are_known_by_their_headings_marks_or_order() {
    let cases = [
        (
            "id,Rank1,Rank2,Rank6\na,k__Bacteria,p__Firmicutes,g__Bacillus\nb,k__Archaea,p__,g__\n",
            "a,b | Rank1:Bacteria,Archaea Rank2:Firmicutes,? Rank6:Bacillus,? \
             kingdom:Bacteria,Archaea phylum:Firmicutes,? genus:Bacillus,?",
        ),
        (
            "id,DOMAIN,Tax.Genus\na,d__Bacteria,[Eubacterium](98)\nb,d__Bacteria,uncultured bacterium\n",
            "a,b | DOMAIN:Bacteria,Bacteria Tax.Genus:[Eubacterium],uncultured bacterium domain:Bacteria,Bacteria genus:[Eubacterium],?",
        ),
        (
            "id,V1,V2,V3\na,Root,Fungi,Ascomycota\nb,Root,Fungi,Fungi_phy_Incertae_sedis\n",
            "a,b | V1:Root,Root V2:Fungi,Fungi V3:Ascomycota,Fungi_phy_Incertae_sedis kingdom:Fungi,Fungi phylum:Ascomycota,?",
        ),
        ("id,genus\na,g__Vibrio\nb,Vibrionaceae_unclassified\n", "a,b | genus:Vibrio,?"),
        ("id,x\na,D_5__Vibrio\nb,D_5__gut metagenome\n", "a,b | x:Vibrio,gut metagenome genus:Vibrio,?"),
        (
            "id\tTaxon\na\tBacteria;Firmicutes\nb\tBacteria;Other\n",
            "a,b | Taxon:Bacteria;Firmicutes,Bacteria;Other kingdom:Bacteria,Bacteria phylum:Firmicutes,?",
        ),
        ("id,kingdom\na,Fungi\nb,Unassigned\n", "a,b | kingdom:Fungi,Unassigned"),
        // None of these is a taxonomy.
        ("id,Class,Domain\na,fast,mood\nb,unknown,sleep\n", "a,b | Class:fast,unknown Domain:mood,sleep"),
        ("id,rank1,rank2\na,high,low\nb,low,other\n", "a,b | rank1:high,low rank2:low,other"),
    ];
    check_each(&cases, |text, _| show_attributes(text));
}

#[test]
fn a_heading_stands_for_its_rank() {
    let reading = read("otu,s1,s2,Rank5,Rank6,habit\na,1,2,f__Vibrionaceae,g__Vibrio,free\nb,3,4,f__,g__,host\n");
    let columns = reading.unwrap().node_columns;
    let ranks = ["Rank5", "Rank6", "genus", "habit", "absent"].map(|heading| rank_of(&columns, heading));
    assert_eq!(ranks, [Some("family"), Some("genus"), Some("genus"), None, None]);
    let neurons = read("unit,t1,t2,class\na,1,2,fast\nb,3,4,slow\n").unwrap();
    assert_eq!(rank_of(&neurons.node_columns, "class"), None);
}
