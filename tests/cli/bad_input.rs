//! Bad input gets exit 2, the place and the cause, and nothing is written.

use crate::support::*;

#[test]
fn a_fault_in_the_bids_names_its_place() {
    let folder = Folder::new();
    let cases: [(&str, &str, &[&str]); 5] = [
        ("8,5,8", "8,#DIV/0!,8", &["b.csv", "row 3", "south", "#DIV/0!"]),
        ("8,5,8", "8,-3,8", &["b.csv", "row 3", "south", "-3"]),
        ("train-a", "tran-a", &["b.csv", "\"tran-a\"", "\"train-a\""]),
        ("backup", "index", &["b.csv", "\"index\" appears twice", "row 4", "row 5"]),
        ("west", "east", &["b.csv", "\"east\""]),
    ];
    for (right, wrong, message) in cases {
        let ran = folder
            .write("b.csv", &BIDS.replace(right, wrong))
            .run(2, "run p.csv b.csv -o out.csv --report out.html");
        assert_has(&ran.stderr, message);
        assert!(
            ran.stdout.is_empty()
                && !folder.path("out.csv").exists()
                && !folder.path("out.html").exists()
        );
    }
}

#[test]
fn bad_usage_is_refused_with_the_cause() {
    let folder = Folder::new();
    let cases = [
        ("run p.csv missing.csv", "missing.csv"),
        ("run - -", "only one file"),
        ("run p.csv b.csv -o out.pdf", ".csv or .xlsx or .json or .svg"),
        ("run p.csv b.csv -o nowhere/out.csv", "the folder nowhere does not exist"),
        ("run p.csv b.csv -o b.csv", "already reads or writes"),
        ("run p.csv b.csv --gamma -1 --mechanism edge-skip", "--gamma must be positive"),
        ("run p.csv b.csv --gamma 1", "--gamma has no effect on auto"),
        ("run p.csv b.csv --mechanism edgeskip", "edge-skip"),
        ("run p.csv b.csv --reference best", "none of lst, search and exact"),
        ("run p.csv b.csv --explain nothing", "\"nothing\""),
        ("run p.csv b.csv --threads 0", "--threads"),
        ("award p.csv b.csv", "p.csv: this is not a plan file"),
        ("plan p.csv --mechanism parsimonious --weights w.csv -o plan.json", "not weighted"),
        ("solve p.csv --method lst --time-limit 1", "does not search"),
        ("solve p.csv --gap nan", "--gap must be"),
        ("verify plan.json --prediction p.csv --bids b.csv", "--outcome"),
        ("lower-bound weighted --machines 3 --consistency 3", "below --machines"),
        ("frontier --machines 1", "2 to 4096"),
        ("generate --jobs 4000000000 --machines 2", "limit"),
        ("experiment --batch-size 0", "--batch-size"),
        ("experiment --mechanisms greedy --tolerance 3", "no effect"),
    ];
    for (arguments, cause) in cases {
        assert_has(&folder.run(2, arguments).stderr, &["error", cause]);
    }
    assert_eq!(folder.shell("ls").stdout, "b.csv\np.csv\n");
    assert_eq!(folder.read("b.csv"), BIDS);
}

#[test]
fn a_write_that_fails_leaves_earlier_files_whole() {
    let folder = Folder::new();
    folder.write("out.csv", "earlier").write("out.html", "earlier");
    // The table fits under this limit on a file's size, and the page does not.
    let ran = folder
        .shell("trap '' XFSZ; ulimit -f 2; edgeskip run p.csv b.csv -o out.csv --report out.html");
    assert_eq!(ran.code, 2);
    assert_has(&ran.stderr, &["error: out.html"]);
    assert_eq!((folder.read("out.csv") + &folder.read("out.html")).as_str(), "earlierearlier");
    assert_eq!(folder.shell("ls -A").stdout, "b.csv\nout.csv\nout.html\np.csv\n");
}

#[test]
fn a_file_or_a_number_in_the_wrong_place_is_called_what_it_is() {
    let folder = Folder::new();
    folder.run(0, "plan p.csv -o plan.json");
    folder.run(0, "award plan.json b.csv -o outcome.json");
    folder.write("money.csv", &BIDS.replace("8,5,8", "8,$45,8"));
    folder.write("odd.json", &folder.read("plan.json").replace("\"digest\"", "\"gap\""));
    let cases = [
        ("award outcome.json b.csv", "not a plan file, but a result"),
        ("award odd.json b.csv", "unknown field \"gap\""),
        ("run plan.json b.csv", "this is a plan file"),
        ("award plan.json money.csv", "but an amount of money"),
        ("award plan.json b.csv -o page.html", "use --report"),
        ("plan p.csv --expected-error 20%", "20% more is 1.2"),
        ("plan p.csv --expected-error 0.2", "1.2 means 20% more"),
    ];
    for (arguments, cause) in cases {
        assert_has(&folder.run(2, arguments).stderr, &[cause]);
    }
    assert_eq!(folder.json("plan p.csv --reserve 3x"), folder.json("plan p.csv --reserve 3"));
}
