//! VCF as the usual callers and databases write it.

use crate::Folder;

const GENOME: (&str, &str) = ("g.fa", ">c\nGATTACA\n");

/// Each row is `POS REF ALT INFO [FORMAT SAMPLE...]`, with `~` for a space, or a header line.
fn vcf(rows: &[&str]) -> String {
    let mut text = String::from("##fileformat=VCFv4.3\n");
    for row in rows {
        match row.split(' ').collect::<Vec<_>>()[..] {
            [position, reference, alleles, ref rest @ ..] => {
                text += &format!(
                    "c\t{position}\t.\t{reference}\t{alleles}\t.\t.\t{}\n",
                    rest.join("\t").replace('~', " ")
                )
            }
            _ => text += &format!("{row}\n"),
        }
    }
    text
}

#[test]
fn each_spelling_of_one_variant_gives_its_frequency() {
    let folder = Folder::with(&[GENOME]);
    for rows in [
        &["3 T C AF=0.25"][..],
        &["3 TT CT,T AF=0.25,0.125"],
        &["1 GATT G,*,gactt,GACT,GACC AF=0.1,0.1,0.1,0.25,0.1"],
        &["3 T C AC=1;AN=8;NOTE=two~words;AF=0.25"],
        &["3 T C AF=.;AC=2;AN=8;CAF=0.5,0.5"],
        &["3 T G,C CAF=0.75,.,0.25"],
        &["3 T C AF=nan;CAF=[0.75,0.25] GT:AF 1/1:1"],
        &["3 T C . GT:DP:AF 1/1:9:0.125 1/1:9:0.375 0/0:9:. 0/0"],
        &[
            "##FORMAT=<ID=AF,Number=R,Type=Float>",
            "3 T C . AF 0.75,0.25",
        ],
        &["3 T C . GT 0|1 0|0 ./."],
        &["3 T <NON_REF>,C . GT:XX /0/2:a~b 1 .|0"],
        &["3 T C AF=0.25", "6 C G DP=9"],
        &["3 T C AF=0.25", "2 AT AC AF=0.25"],
        &["0 N .[c:5[ .", "8 N A AF=0.5", "3 T T,C AF=0.5,0.25"],
    ] {
        folder.write("v", vcf(rows));
        folder.run("build g.fa --variants v --z 16 -o x.sfs");
        assert_eq!(
            folder.rows("count x.sfs GAC GAT GAG TACA"),
            "GAC 1 0.25 0.25; GAT 1 0.75 0.75; GAG 0 NA NA; TACA 1 1 1",
            "{rows:?}"
        );
    }
}

#[test]
fn an_unclear_frequency_is_refused() {
    let folder = Folder::with(&[GENOME]);
    for (rows, words) in [
        (
            &["3 T C DP=4", "4 T C . GT ./."][..],
            "v:2: no variant has a frequency",
        ),
        (&["3 T C . GT 0/2"], "v:2: the genotype \"0/2\""),
        (&["3 T C . AF 25"], "v:2: the frequency 25"),
        (&["9 T C AF=0.5"], "v:2: the row ends at 9"),
    ] {
        folder.write("v", vcf(rows));
        folder.refuses("build g.fa --variants v --z 16 -o x.sfs", 1, &[words]);
    }
}
