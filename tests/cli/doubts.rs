//! A round as a doubting owner sees it: nothing false is verified or promised.

use serde_json::{Value, json};

use crate::support::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn round(prediction: &str, bids: &str) -> Folder {
    let folder = Folder::new();
    folder.write("p.csv", prediction).write("b.csv", bids);
    folder
}

fn edit(folder: &Folder, name: &str, change: impl Fn(&mut Value)) {
    let mut value: Value = serde_json::from_str(&folder.read(name)).unwrap();
    change(&mut value);
    folder.write(name, &value.to_string());
}

const VERIFY: &str = "verify plan.json --prediction p.csv";

/// Changes the plan as a forger would, who also mends the digest.
fn forge(folder: &Folder, change: impl Fn(&mut Value)) {
    edit(folder, "plan.json", change);
    let found = folder.shell(&format!("edgeskip {VERIFY} --json")).stdout;
    let digest = serde_json::from_str::<Value>(&found).unwrap()["digest"].clone();
    edit(folder, "plan.json", |plan| plan["digest"] = digest.clone());
}

#[test]
fn forged_plans_are_not_verified() {
    let verify = |code, name: &str| {
        let plan = format!("{ROOT}/tests/data/rounds/{name}.plan.json");
        Folder::new()
            .run(code, &format!("verify '{plan}' --prediction '{ROOT}/examples/prediction.csv'"))
    };
    assert_has(&verify(2, "negative-bound").stderr, &["\"lower_bound\" holds -1.0"]);
    assert_has(
        &verify(1, "no-prices").stdout,
        &["Not verified", "priced has prices, and this one has none"],
    );
    let text = verify(0, "own-prices").stdout;
    assert!(text.starts_with("Verified only in part"), "{text}");
    assert_has(&text, &["the prices and targets are the operator's choice, and are unchecked"]);
}

#[test]
fn a_changed_outcome_is_a_fault_or_is_named_as_unchecked() {
    type Change = fn(&mut Value);
    let changes: [(Change, i32, &str); 7] = [
        (|outcome| outcome["reason"] = json!("it is fairest"), 1, "reason: the outcome says"),
        (|outcome| outcome["certificate"]["bound"] = json!(99), 1, "certificate:"),
        (|outcome| outcome["certificate"]["prices"]["east"] = json!(1), 1, "certificate:"),
        (|outcome| outcome["bids_digest"] = json!("00"), 1, "bids_digest:"),
        (
            |outcome| outcome["conditions"]["truthfulness"] = json!([]),
            1,
            "conditions, truthfulness",
        ),
        (|outcome| outcome["jobs"][1]["bonus"] = json!(5), 0, "does not write: \"jobs.bonus\""),
        (|outcome| outcome["guarantee"]["always"] = json!(1), 0, "\"guarantee.always\""),
    ];
    let (folder, verify) =
        (Folder::new(), format!("{VERIFY} --bids b.csv --outcome o.json --replan"));
    folder.run(0, "plan p.csv -o plan.json");
    for (change, code, expected) in changes {
        folder.run(0, "award plan.json b.csv -o o.json");
        assert!(folder.run(0, &verify).stdout.starts_with("Verified: no fault"));
        edit(&folder, "o.json", change);
        let text = folder.run(code, &verify).stdout;
        assert_has(&text, &[expected]);
        assert!(!text.starts_with("Verified:"));
    }
    folder.write(
        "o.json",
        &folder.read("o.json").replacen("\"payment\":", "\"payment\":99,\"payment\":", 1),
    );
    assert_has(&folder.run(2, &verify).stderr, &["\"payment\" appears twice"]);
}

#[test]
fn verify_says_when_the_bids_lack_a_machine_or_are_other_bids() {
    let folder = Folder::new();
    folder.write("b.csv", "job,north,south\ntrain-a,5,6\nrender,8,5\nindex,2,4\nbackup,6,5\n");
    folder.shell("edgeskip plan p.csv -o plan.json; edgeskip award plan.json b.csv -o o.json");
    let verify = format!("{VERIFY} --bids b.csv --outcome o.json");
    assert_has(&folder.run(0, &verify).stdout, &["the bids lack 1 machine of the plan: \"west\""]);

    let digest = folder.json("award plan.json b.csv")["bids_digest"].clone();
    folder.write(
        "b.csv",
        "job,west,SOUTH,north\nbackup,,5,6\nindex,,4,2\nrender,,5,8\ntrain-a,,6,5.0\n",
    );
    assert_eq!(folder.json("award plan.json b.csv")["bids_digest"], digest);
    folder.write("b.csv", &folder.read("b.csv").replace("index,,", "index,900,"));
    assert_has(
        &folder.run(1, &verify).stdout,
        &["bids_digest: these are not the bids that were awarded"],
    );
}

#[test]
fn verify_compares_with_the_published_digest() {
    let folder = Folder::new();
    let digest = folder.json("plan p.csv -o plan.json")["digest"].as_str().unwrap().to_uppercase();
    assert_eq!(folder.json(&format!("{VERIFY} --digest {digest}"))["digest_matches"], true);
    assert_has(
        &folder.run(1, &format!("{VERIFY} --digest {}", &digest[..8])).stdout,
        &["8 digits"],
    );
    assert_has(
        &folder.run(2, &format!("{VERIFY} --digest plan.json")).stderr,
        &["must be 64 hexadecimal digits"],
    );
    forge(&folder, |plan| plan["rate"] = json!(0.5));
    folder.run(0, VERIFY);
    assert_has(
        &folder.run(1, &format!("{VERIFY} --digest {digest}")).stdout,
        &["the published one"],
    );
}

#[test]
fn replan_catches_choices_made_by_hand_and_says_when_it_cannot() {
    let (folder, replan) = (Folder::new(), format!("{VERIFY} --replan"));
    let plan = folder
        .json("plan p.csv --seed 7 --effort 5000 --reference lst --robustness 5 -o plan.json");
    let origin = json!({
        "version": env!("CARGO_PKG_VERSION"), "mechanism": "auto", "settings": { "robustness": 5.0 },
        "reference": "lst", "effort": 5000, "seed": 7,
    });
    assert_eq!(plan["origin"], origin);
    let found = folder.json(&replan);
    assert_eq!((&found["replan_matches"], &found["unchecked"]), (&json!(true), &json!([])));

    // The operator tries hedges until one suits, and then says that it was the default.
    folder.run(0, "plan p.csv --mechanism guarded --hedge 1 -o plan.json");
    forge(&folder, |plan| {
        (plan["origin"]["settings"], plan["settings"]["hedge"]) = (json!({}), json!(0.2))
    });
    folder.run(0, VERIFY);
    assert_has(&folder.run(1, &replan).stdout, &["give another plan", "\"rule\""]);

    forge(&folder, |plan| plan["origin"]["version"] = json!("9.9.9"));
    assert_has(
        &folder.run(0, &replan).stdout,
        &["Verified only in part", "cannot be made again", "9.9.9"],
    );

    folder.shell("edgeskip solve p.csv -o s.csv; edgeskip plan p.csv --mechanism edge-skip --reference s.csv -o plan.json");
    let found = folder.json(&replan);
    assert_eq!(
        (&found["replan_matches"], &found["fields"]["plan.jobs.reference"]),
        (&json!(true), &json!("unchecked"))
    );
}

#[test]
fn under_a_reserve_each_claim_is_about_the_bids_that_counted() {
    let folder = round("job,a,b\nx,100,1\n", "job,a,b\nx,100,3\n");
    let ran = folder.run(0, "run p.csv b.csv --reserve 2 --report o.html -o o.svg");
    assert_has(&ran.stderr, &["1 bid was over its cap, and did not count: 1 from machine \"b\""]);
    for text in [ran.stdout, folder.read("o.html")] {
        assert_has(
            &text,
            &[
                "No schedule with the bids that counted ends sooner",
                "× as long as the best possible with the bids that counted",
            ],
        );
        assert!(!text.contains("No schedule ends"));
    }
    assert!(!folder.read("o.svg").contains("No schedule ends"));
    folder.shell("edgeskip frontier p.csv --reserve 2 -o f.svg; edgeskip compare p.csv b.csv --reserve 2 --report c.html");
    assert_has(&folder.read("c.html"), &["over its cap"]);
    assert_has(&folder.read("f.svg"), &["counted"]);
    for command in ["run", "compare"] {
        let conditions = &folder.json(&format!("{command} p.csv b.csv --reserve 2"))["conditions"];
        assert_eq!(
            [&conditions["lower_bound"], &conditions["robustness"]],
            [&json!(["bids-that-count"]); 2]
        );
    }
    for command in [
        "plan p.csv -o plan.json --reserve 2",
        "worst-case plan.json",
        "compare p.csv b.csv --reserve 2",
        "frontier p.csv --reserve 2",
    ] {
        assert_has(&folder.run(0, command).stdout, &["with the bids that counted"]);
    }
}

#[test]
fn a_bid_exactly_at_its_cap_counts() {
    let folder = round("job,a,b\nx,0.7,0.7\n", "job,a,b\nx,2.1,2.1\n");
    assert_eq!(folder.json("run p.csv b.csv --reserve 3")["jobs"][0]["payment"], 2.1);
    assert!(
        !folder.run(0, "run p.csv b.csv --reserve 3 --explain x").stdout.contains("over its cap")
    );
    folder
        .write("b.csv", "job,a,b\nx,2.100000001,2.100000001\n")
        .run(3, "run p.csv b.csv --reserve 3");
}

#[test]
fn a_job_stays_on_its_target_at_exactly_the_tolerance() {
    let (folder, options) =
        (round("job,a,b\nx,9,9\n", ""), "--mechanism tolerant-edge-skip --tolerance 1.2");
    let is_first = folder.json(&format!("plan p.csv {options}"))["jobs"][0]["target"] == "a";
    folder.write("b.csv", if is_first { "job,a,b\nx,10.8,7.5\n" } else { "job,a,b\nx,7.5,10.8\n" });
    let outcome = folder.json(&format!("run p.csv b.csv {options}"));
    assert_eq!([&outcome["jobs"][0]["time"], &outcome["jobs"][0]["payment"]], [10.8; 2]);
    assert!(outcome["prediction_error"]["tolerant_bound"].is_number());
}

#[test]
fn a_reference_that_is_infinitely_worse_than_the_best_is_refused() {
    let folder = round("job,a,b\nx,0,5\n", "");
    folder.write("r.csv", "job,machine\nx,b\n");
    assert_has(
        &folder.run(2, "plan p.csv --reference r.csv -o plan.json").stderr,
        &["r.csv: the reference schedule ends at 5"],
    );
    assert!(!folder.path("plan.json").exists());
}

#[test]
fn a_bid_of_0_wins_with_a_warning() {
    let folder = round(
        PREDICTION,
        "job,north,south,west\ntrain-a,5,6,0\nrender,8,5,0\nindex,2,4,3\nbackup,6,5,4\n",
    );
    let ran = folder.run(0, "run p.csv b.csv");
    assert_has(&ran.stderr, &["2 from machine \"west\"", "taken as bid", "leave its cell blank"]);
    assert_eq!(folder.json("run p.csv b.csv")["jobs"][0]["machine"], "west");
    assert_has(&folder.run(0, "run p.csv b.csv --machine west").stdout, &["leave its cell blank"]);
}

#[test]
fn bids_in_another_unit_that_the_reserve_refuses_are_said_not_to_count() {
    let folder = round(
        PREDICTION,
        "job,north,south,west\ntrain-a,5,360,8\nrender,8,300,8\nindex,2,190,3\nbackup,6,290,4\n",
    );
    let warnings = folder.run(0, "run p.csv b.csv --reserve 3").stderr;
    assert_has(&warnings, &["about 60 times", "all over their caps, and did not count"]);
    assert!(!warnings.contains("as bid"));
    assert_has(
        &folder.run(0, "run p.csv b.csv --reserve 3 --machine south").stdout,
        &["4 of its bids did not count"],
    );
}

#[test]
fn blank_sheets_award_nothing() {
    let folder = Folder::new();
    folder.run(0, "plan p.csv -o plan.json --bid-sheets sheets");
    let text = folder.run(3, "award plan.json sheets --report o.html -o o.svg").stdout;
    let compared = folder.run(3, "compare p.csv sheets --report c.html").stdout;
    for text in [text, folder.read("o.html"), folder.read("o.svg"), compared, folder.read("c.html")]
    {
        assert!(text.contains("Nothing was awarded") && !text.contains("ends sooner"), "{text}");
    }
}

#[test]
fn a_machine_that_wins_only_an_unpriced_job_is_not_said_to_be_paid_0() {
    let folder = round("job,a,b,c\nx,1,2,9\ny,9,9,4\n", "job,a,b,c\nx,1,2,\ny,,,4\n");
    let run = "run p.csv b.csv --mechanism greedy";
    let text = folder.run(0, &format!("{run} --report o.html")).stdout;
    assert_has(&text, &["costs 2 plus 1 unpriced job", "c           1     4  unpriced"]);
    assert_has(
        &folder.read("o.html"),
        &[">4</td><td class=\"number\">unpriced</td><td class=\"number\">unpriced<"],
    );
    assert_has(&folder.run(0, &format!("{run} --machine c")).stdout, &["its payment is unpriced"]);
    folder.write("sole.csv", "job,a,b,c\nx,1,,\ny,,,4\n");
    let compared =
        folder.run(0, "compare p.csv sole.csv --mechanisms greedy --report c.html").stdout;
    assert!(
        compared.contains("×  unpriced") && !folder.read("c.html").contains("costs 0"),
        "{compared}"
    );
    let outcome = folder.json(run);
    assert_eq!(
        (&outcome["machines"][2]["unpriced"], &outcome["conditions"]["total_payment"]),
        (&json!(1), &json!(["priced-jobs"]))
    );
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = Folder::new();
    let path = folder.write("o.csv", "old").path("o.csv");
    // Only root can do this. For anyone else the owner is the same anyway.
    let _ = chown(&path, Some(1234), Some(4321));
    let owner = || path.metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    folder.run(0, "run p.csv b.csv -o o.csv");
    assert!(owner() == before && folder.read("o.csv").starts_with("job,"));
}
