//! The other commands have the fields and the exit codes that scripts rely on.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn solve() {
    let folder = Folder::new();
    let solved = folder.json("solve p.csv --write-model model.mps -o chart.svg --report page.html");
    assert_fields(&solved, "makespan lower_bound optimal stop unawarded jobs machines");
    assert_fields(&solved["machines"][0], "machine jobs load price");
    assert_eq!(
        [&solved["makespan"], &solved["optimal"], &solved["stop"]],
        [&json!(6.0), &json!(true), &json!("optimal")]
    );
    assert!(
        folder.read("model.mps").ends_with("ENDATA\n") && folder.read("chart.svg").contains("<svg")
    );
    let relaxed = folder.json("solve p.csv --method lp");
    assert_eq!(
        [&relaxed["makespan"], &relaxed["jobs"], &relaxed["stop"]],
        [&Value::Null, &json!([]), &json!("done")]
    );
}

#[test]
fn ctrl_c_prints_the_best_schedule_so_far() {
    let folder = Folder::new();
    folder.run(0, "generate --jobs 600 --machines 20 -o big.csv");
    // The signal comes once its handler is in place, which the kernel shows where it can.
    let ran = folder.shell(
        "(until grep -qs 'SigCgt:.*[2367abef]$' /proc/$$/status && grep -qs edgeskip /proc/$$/comm; do [ -d /proc ] || { sleep 2; break; }; sleep 0.05; done; kill -INT $$) &
         exec edgeskip solve big.csv --method exact --json",
    );
    let solved: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(
        (ran.code, &solved["stop"], solved["jobs"].as_array().unwrap().len()),
        (0, &json!("interrupted"), 600)
    );
}

#[test]
fn verify_audit_and_worst_case() {
    let folder = Folder::new();
    let plan = folder.json("plan p.csv -o plan.json --weights weights.csv --mechanism priced");
    assert!(folder.read("weights.csv").starts_with("job,north,south,west\ntrain-a,"));
    folder.run(0, "award plan.json b.csv -o outcome.json");
    let verify = "verify plan.json --prediction p.csv --bids b.csv --outcome outcome.json";
    assert_has(&folder.run(0, verify).stdout, &["Verified", plan["digest"].as_str().unwrap()]);
    assert_eq!(folder.json("audit plan.json b.csv")["best_gain"], 0.0);

    folder.run(0, "worst-case plan.json -o worst.csv");
    let worst = folder.json("award plan.json worst.csv");
    let reached = worst["makespan"].as_f64().unwrap()
        / folder.json("solve worst.csv")["makespan"].as_f64().unwrap();
    assert!((reached / plan["guarantee"]["robustness"].as_f64().unwrap() - 1.0).abs() < 1e-6);

    folder.write("b.csv", &BIDS.replace("render,8,5", "render,8,4"));
    assert_has(&folder.run(1, verify).stdout, &["FAULT", "job \"render\""]);
    folder.run(0, "plan p.csv --mechanism prediction-only -o plan.json");
    assert_has(&folder.run(1, "audit plan.json b.csv").stdout, &["A lie pays"]);
}

#[test]
fn lower_bound_frontier_and_compare() {
    let folder = Folder::new();
    let played = folder.json("lower-bound general --machines 2 --consistency 1.5");
    assert_eq!((&played["bound"], &played["consistent"]), (&json!(3.0), &json!(true)));
    assert_has(
        &folder.run(0, "lower-bound weighted --machines 3 --consistency 2").stdout,
        &["bound is 4", "Step 2", "anchor"],
    );
    assert_has(
        &folder.run(0, "frontier --machines 2 -o frontier.svg").stdout,
        &["Two-machine", "Lower bound, general"],
    );
    assert_eq!(folder.json("frontier p.csv")["plans"][0]["robustness"], 3.0);
    let comparison = folder.json("compare p.csv b.csv -o comparison.csv");
    assert_fields(&comparison, "lower_bound rows");
    assert_fields(&comparison["rows"][0], "mechanism makespan total_payment guarantee");
}

#[test]
fn generate_predict_and_experiment() {
    let folder = Folder::new();
    let generated = folder
        .shell(
            "mkdir tables; edgeskip generate --jobs 24 --machines 4 --seed 7 | tee tables/one.csv",
        )
        .stdout;
    assert_eq!(generated.lines().count(), 25);
    assert_ne!(
        folder.run(0, "generate --perturb tables/one.csv --noise sparse --eta 2").stdout,
        generated
    );

    let experiment = "experiment --instances tables --machines 3 --batch-size 8 --eta 2 --mechanisms auto,greedy";
    let results = folder.json(&format!("{experiment} -o results"));
    assert_eq!((&results["trials"], &results["optima_proved"]), (&json!(90), &json!(9)));
    assert_fields(&results["rows"][0], "noise eta mechanism mean q25 q75 payment");
    assert_eq!(folder.json(&format!("{experiment} --threads 1")), results);
    assert_eq!(folder.read("results/trials.csv").lines().count(), 181);

    folder.write("history.csv", "job,machine,time\na,x,2\na,x,3\na,x,90\na,y,5\n");
    assert_eq!(folder.run(0, "predict history.csv").stdout, "job,x,y\na,3,5\n");
}

#[test]
fn completions_know_the_mechanisms() {
    assert_has(
        &Folder::new().run(0, "completions bash").stdout,
        &["worst-case", "tolerant-edge-skip"],
    );
}

#[test]
fn the_manual_page_has_every_command_with_its_options() {
    let page = Folder::new().run(0, "man").stdout;
    assert_has(
        &page,
        &[".TH edgeskip 1", ".SH \"EDGESKIP SOLVE\"", "time\\-limit", "edgeskip audit plan.json"],
    );
}
