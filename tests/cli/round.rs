//! A round, from the prediction to the payments.

use edgeskip::files::{read_table, write_table, write_whole};
use serde_json::json;

use crate::common::public_data;
use crate::support::*;

#[test]
fn run_is_plan_then_award_and_has_the_fixed_fields() {
    let folder = Folder::new();
    let outcome = folder.json("run p.csv b.csv");
    assert_fields(
        &outcome,
        "mechanism makespan lower_bound total_payment guarantee jobs machines unawarded unpriced",
    );
    assert_fields(&outcome["guarantee"], "consistency robustness robustness_exact kappa theorem");
    assert_fields(&outcome["jobs"][0], "job machine time payment target");
    assert_fields(&outcome["machines"][0], "machine jobs load payment");

    let plan = folder.json("plan p.csv -o plan.json");
    assert_eq!(
        (&plan["format"], &plan["digest"], &plan["guarantee"]),
        (&json!(2), &outcome["digest"], &outcome["guarantee"])
    );
    assert_eq!(folder.json("award plan.json b.csv"), outcome);
    assert_eq!(folder.json("award plan.json - --threads 1 < b.csv"), outcome);
}

#[test]
fn the_text_leads_with_the_result_and_the_csv_is_a_timetable() {
    let folder = Folder::new();
    let ran = folder.run(0, "run p.csv b.csv --mechanism greedy --rate 10 -o out.csv");
    assert!(
        ran.stdout.starts_with("The batch ends at 7 and costs 220, with 4 jobs on 3 machines."),
        "{}",
        ran.stdout
    );
    assert_has(
        &ran.stdout,
        &[
            "north       2     7       90",
            "at most 3× as long as the best possible (exact robustness; the theorem says 3)",
        ],
    );
    let rows = [
        "train-a,north,5,60,,0,5",
        "render,south,5,80,,0,5",
        "index,north,2,30,,5,7",
        "backup,west,4,50,,0,4",
    ];
    assert_eq!(
        folder.read("out.csv"),
        format!("job,machine,time,payment,target,start,end\n{}\n", rows.join("\n"))
    );
    assert_eq!(folder.run(0, "run p.csv b.csv --quiet").stdout, "");
}

#[test]
fn plan_says_what_is_likely_and_what_a_looser_robustness_would_buy() {
    let folder = Folder::new();
    let rows: String =
        (1..=20).map(|size| format!("j{size},{},{}\n", 2 * size, 3 * size)).collect();
    folder.write("two.csv", &format!("job,fast,slow\n{rows}"));
    let text = folder.run(0, "plan two.csv").stdout;
    assert_has(&text, &["it usually ended at", "With --robustness 4, it would likely end at"]);
    assert_has(&folder.run(0, "plan two.csv --json").stderr, &["hint: With --robustness 4,"]);
    assert_has(&folder.run(0, "run two.csv two.csv").stderr, &["hint: With --robustness 4,"]);
    assert_eq!(folder.json("plan two.csv")["guarantee"]["robustness"], 2.0);
    assert!(!folder.run(0, "plan two.csv --robustness 8").stdout.contains("With --robustness"));
}

#[test]
fn a_schedule_that_was_written_serves_as_the_reference() {
    let folder = Folder::new();
    let solved = folder.json("solve p.csv -o schedule.csv");
    let outcome = folder.json(
        "run p.csv p.csv --mechanism prediction-only --reference schedule.csv -o outcome.csv",
    );
    assert_eq!(outcome["makespan"], solved["makespan"]);
    let again = folder.json("run p.csv p.csv --mechanism prediction-only --reference outcome.csv");
    assert_eq!(again, outcome);
}

#[test]
fn a_job_without_bids_gives_exit_3_and_the_rest_is_written() {
    let folder = Folder::new();
    folder.write("b.csv", &BIDS.replace("render,8,5,8", "render,,,"));
    let ran = folder.run(3, "run p.csv b.csv -o out.json");
    assert_has(&ran.stderr, &["warning: 1 job drew no bid", "\"render\""]);
    let outcome: serde_json::Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert_eq!(
        (&outcome["unawarded"], outcome["jobs"].as_array().unwrap().len()),
        (&json!(["render"]), 3)
    );
}

#[test]
fn suspicious_bids_are_awarded_with_a_warning() {
    let folder = Folder::new();
    let cases = [
        (
            "job,north,south,west\ntrain-a,5,360,8\nrender,8,300,8\nindex,2,190,3\nbackup,6,290,4\n",
            "machine \"south\" bids about 60 times",
        ),
        (
            "job,north,south\ntrain-a,5,6\nrender,8,5\nindex,2,4\nbackup,6,5\n",
            "the bids lack 1 machine of the plan: \"west\"",
        ),
        (PREDICTION, "only if the prediction does not come from the bids"),
    ];
    for (bids, warning) in cases {
        assert_has(&folder.write("b.csv", bids).run(0, "run p.csv b.csv").stderr, &[warning]);
    }
}

#[test]
fn names_match_loosely_and_are_spelled_as_in_the_plan() {
    let folder = Folder::new();
    let expected = folder.json("run p.csv b.csv");
    folder.write("b.csv", &BIDS.replace("train-a", " Train-A").replace("west", "WEST"));
    assert_eq!(folder.json("run p.csv b.csv"), expected);
}

#[test]
fn bid_sheets_come_back_as_bids() {
    let folder = Folder::new();
    folder.run(0, "plan p.csv -o plan.json --bid-sheets sheets");
    for (machine, time) in [("north", 3), ("south", 2), ("west", 9)] {
        let sheet = format!("sheets/{machine}.csv");
        folder.write(&sheet, &folder.read(&sheet).replace(",\n", &format!(",{time}\n")));
    }
    let outcome = folder.json("award plan.json sheets");
    assert_eq!(outcome["jobs"].as_array().unwrap().len(), 4);
    assert_eq!(
        folder.json("award plan.json sheets/west.csv sheets/north.csv sheets/south.csv"),
        outcome
    );
}

#[test]
fn an_owner_gets_a_statement_and_the_operator_an_explanation() {
    let folder = Folder::new();
    folder.run(0, "plan p.csv --mechanism greedy -o plan.json");
    let statement = folder.run(0, "award plan.json b.csv --machine South").stdout;
    assert_has(&statement, &["south runs 1 job, with a load of 5, and is paid 8."]);
    assert!(!statement.contains("north") && !statement.contains("index"));
    let explanation = folder.run(0, "award plan.json b.csv --explain backup").stdout;
    assert_has(
        &explanation,
        &["goes to west, which is paid 5", "any bid below 5", "next best score, 5 of south"],
    );
}

#[test]
fn users_text_stays_text() {
    let folder = Folder::new();
    folder.write("p.csv", "job,=a,b\n=1+1,1,2\n\"x\u{1b}[2J\",2,1\n");
    let ran = folder.run(0, "run p.csv p.csv --mechanism edge-skip -o out.csv");
    assert!(ran.stdout.contains("=1+1") && !ran.stdout.contains('\u{1b}'));
    assert!(folder.read("out.csv").contains("\n'=1+1,'=a,"));
    assert_eq!(
        folder.json("run p.csv p.csv --mechanism edge-skip --reference out.csv")["jobs"][0]["job"],
        "=1+1"
    );
}

#[test]
fn every_public_instance_is_awarded_whole() {
    let Some(data) = public_data("") else { return };
    let folder = Folder::new();
    let measured = ["gavel", "neusight", "timm", "torchgpu"]
        .map(|name| ["predicted.csv", "actual.csv"].map(|file| data.join(name).join(file)));
    let sizes = ["512x16", "1024x32", "2048x64", "4096x128"]
        .map(|size| std::fs::read_dir(data.join("hcsp").join(size)).unwrap());
    for [prediction, bids] in measured.into_iter().chain(
        sizes
            .into_iter()
            .flatten()
            .map(|file| file.unwrap().path())
            .map(|path| [path.clone(), path]),
    ) {
        let outcome = folder.json(&format!(
            "run '{}' '{}' --effort 100000",
            prediction.display(),
            bids.display()
        ));
        let table = read_table(&bids, &Default::default()).unwrap().value;
        assert_eq!(
            outcome["jobs"].as_array().unwrap().len(),
            table.jobs().len(),
            "{}",
            bids.display()
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    let table = edgeskip::generate(3000, 3, Default::default(), 0).unwrap();
    write_whole(folder.path("big.csv"), |out| write_table(&table, out)).unwrap();
    let ran = folder.shell("edgeskip run big.csv big.csv --json --quiet | head -1");
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("{\n", ""));
}
