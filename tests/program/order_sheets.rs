//! Oligos as vendors write them, and the sheets that they stand in.

use sufstat::dna_letters;

use crate::Folder;

const GENOME: (&str, &str) = ("g.fa", ">c\nGATTACAGATTACACCGGTTAACG\n");

#[test]
fn notations_give_their_bases() {
    for (typed, letters) in [
        ("/5Phos/G*A*TTACA/3BHQ_1/", "GATTACA"),
        ("/56-FAM/GAT /ZEN/TAC A/3IABkFQ/", "GATTACA"),
        ("/5AmMC6/GA/ideoxyU/TA/iMe-dC/A/3InvdT/", "GATTACA"),
        ("GAT/iBiodT/A/3ddC/", "GATTAC"),
        ("/52MOErG//i2FA/+T+TACA", "GATTACA"),
        ("rGrArUrUACA", "GAUUACA"),
        ("mG*mA*TTACA", "GATTACA"),
        ("5'-VIC-GATTACA-MGB-3'", "GATTACA"),
        ("5'-GGN-TAM-MGB-3'", "GGNTAMMGB"),
        ("6-FAM-GATTACA-BHQ-1", "GATTACA"),
        ("[6FAM]GAT[+T]A{C}A[TAM]", "GATTACA"),
        ("(6FAM)GATTACA(BHQ1)", "GATTACA"),
        ("GA[CT]T[A/G](A/C/G/T)", "GAYTRN"),
        ("G^AATT_C", "GAATTC"),
        ("G/AATTC", "GAATTC"),
        ("GGTCTC(1/5)", "GGTCTC"),
    ] {
        assert_eq!(
            *dna_letters(typed.as_bytes()),
            *letters.as_bytes(),
            "{typed}"
        );
    }
}

#[test]
fn codes_and_what_is_not_understood_stay_as_typed() {
    for typed in [
        "GATTmCAGAT",
        "rcrg",
        "GAT/iSp18/TACA",
        "GAT/iisodG/TACA",
        "5'-NBD-GATTACA-3'",
        "GATTACA/GATTACC",
        "GAT-TACA",
        "GAT(CA)",
        "GAT[-/A]CA",
        "GAT[ACA",
    ] {
        assert_eq!(*dna_letters(typed.as_bytes()), *typed.as_bytes());
    }
}

#[test]
fn dropped_modifications_draw_one_note() {
    let folder = Folder::with(&[GENOME]);
    for list in [
        "rGrATTACA\nC^CGG\n",
        ">a\nrGrATTACA\n>b\nC*CGG\n",
        "a,rGrATTACA\nb,C^CGG\n",
    ] {
        folder.write("p", list);
        let (table, messages) = folder.both("count g.fa -f p --stats count");
        let counts: Vec<_> = table
            .lines()
            .filter_map(|row| row.split('\t').nth(1))
            .collect();
        assert_eq!(counts, ["count", "2", "1"]);
        assert_eq!(
            messages.matches("is read as \"GATTACA\"").count(),
            1,
            "{messages}"
        );
    }
}

#[test]
fn every_row_is_read_under_its_own_name() {
    let folder = Folder::with(&[GENOME]);
    for (sheet, flags, rows) in [
        ("F1,G%A%TTACA\nR1,CCGG\n", "", "F1 0; R1 1"),
        ("F1,^GATC\nR1,CCGG\n", "", "F1 0; R1 1"),
        (
            "#,Name,Sequence\n#1,F1,GATTACA\n# later\n#2,R1,CCGG\n",
            "",
            "F1 2; R1 1",
        ),
        ("name,sequence\n#F0,GATT\nF1,GATTACA\n", "", "F1 2"),
        ("#well\tname\tseq\nA1\tF1\tGATTACA\n", "", "F1 2"),
        ("c\t0\t7\ts_1_LEFT\t1\t+\tGATTACA\n", "", "s_1_LEFT 2"),
        ("F1,7,55,checked,GATTACA\n", "", "F1 2"),
        ("gene_id,UID,seq\nTP53,g1,GATTACA\n", "", "g1 2"),
        (
            "g1,GATTACAGATTACACCGGTT,ACTB,TGG\ng2,TACAGATTACACCGGTTAAC,ATM,AGG\n",
            "",
            "g1 1; g2 1",
        ),
        ("id,barcode,sequence\ng1,ACGTACGT,GATTACA\n", "", "g1 2"),
        (
            "well\tassay\tleft\tright\nA1\tone\tGATTACA\tCCGG\n",
            " --pattern-column right --name-column 2",
            "one 1",
        ),
    ] {
        folder.write("p", sheet);
        assert_eq!(
            folder.rows(&format!("count g.fa -f p --stats count{flags}")),
            rows,
            "{sheet}"
        );
    }
}

#[test]
fn a_note_says_what_was_guessed() {
    let folder = Folder::with(&[GENOME, ("p", "Order of May,\nname,seq\nF1,GATTACA\n")]);
    let note = "p: the patterns are in column \"seq\", and their names in \"name\"; skipped above the rows: \"Order of May\"";
    assert!(folder.both("count g.fa -f p").1.contains(note));
}

#[test]
fn the_input_of_cas_offinder_is_refused() {
    let input = "/genomes/g\nNNNNNNNNNNNNNNNNNNNNNRG 2 1\nGATTACAGATTACACCGGTTNNN 5 g1\n";
    let folder = Folder::with(&[GENOME, ("p", input)]);
    folder.refuses(
        "count g.fa --iupac -f p",
        1,
        &["Cas-OFFinder", "--mismatches"],
    );
}
