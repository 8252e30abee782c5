//! Fleets, units and money.

use crate::support::{Folder, assert_fields, assert_has};

const FLEET: &str = "machine,count,owner,rate,ready\nnorth,2,Ann,$60/h,0\nsouth,1,Ann,$30/h,\nwest,1,Bob,$120/h,1 min\n";

fn planned() -> Folder {
    let folder = Folder::new();
    folder
        .write("f.csv", FLEET)
        .run(0, "plan p.csv --fleet f.csv --unit min -o plan.json --bid-sheets sheets");
    folder
}

#[test]
fn a_bad_fleet_is_refused_with_its_place() {
    let folder = Folder::new();
    for (fleet, parts) in [
        ("machine,count\nnorht,2", ["f.csv, row 2", "norht"]),
        ("machine,count\nnorth,2\nNorth,3", ["row 3", "twice"]),
        ("machine,colour\nnorth,red", ["row 1, column 2", "no column \"colour\""]),
        ("machine,count\nnorth,2.5", ["row 2, column 2", "whole number"]),
        ("machine,count\nnorth,0", ["row 2, column 2", "whole number"]),
        ("machine,count\nnorth,1e30", ["row 2", "1,000,000 slots"]),
        ("machine,ready\nnorth,-1", ["row 2, column 2", "negative"]),
        ("machine,ready\nnorth,inf", ["row 2, column 2", "no ready time"]),
        ("machine,ready\nnorth,5 min", ["row 2", "--unit"]),
        ("machine,rate\nnorth,4/h", ["row 2", "--unit"]),
        ("machine,rate\nnorth,0", ["row 2", "positive"]),
        ("machine,rate\nnorth,$4\nwest,4 EUR", ["row 3", "one currency"]),
        ("count\n2", ["row 1", "machine"]),
        ("", ["f.csv", "header"]),
    ] {
        assert_has(
            &folder.write("f.csv", fleet).run(2, "run p.csv b.csv --fleet f.csv").stderr,
            &parts,
        );
    }
    let refused = folder
        .write("f.csv", "machine,count\nnorth,2")
        .run(2, "plan p.csv --fleet f.csv --mechanism edge-skip");
    assert_has(&refused.stderr, &["greedy, guarded, auto"]);
}

#[test]
fn a_fleet_reads_the_same_in_any_form() {
    let folder = planned();
    folder.write("g.csv", "Our fleet\n\nOwner;Machine;Rate ($/h);Ready (s);Count\nAnn;North;60,0;;2,0\nann;south;30;0;\nBob;west;120;60;1\n");
    let digest = |fleet: &str| {
        folder.json(&format!("plan p.csv --unit min --fleet {fleet}"))["digest"].clone()
    };
    assert_eq!(digest("f.csv"), digest("g.csv"));
}

#[test]
fn sheets_go_by_owner_and_come_back_in_any_unit() {
    let folder = planned();
    let sheet = folder.read("sheets/Ann.csv");
    assert_has(&sheet, &["job,machine,time (min),note", "in minutes", "leave its time blank"]);
    assert_eq!(sheet.lines().count(), 5);
    folder.write("sheets/Ann.csv", &sheet.replacen(",,", ",3,", 2).replace(",,", ",180 s,"));
    folder.write("sheets/Bob.csv", "job,machine,time (hours)\nindex,west,0.0001\nrender,west,2\nbackup,west,2\ntrain-a,west,2\n");
    let outcome = folder.json("award plan.json sheets");
    let times: Vec<_> = outcome["jobs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|job| job["time"].as_f64().unwrap())
        .collect();
    assert_eq!(times, [3.0, 3.0, 0.006, 3.0]);
    assert_eq!([&outcome["unit"], &outcome["currency"]], ["min", "$"]);
    assert_fields(&outcome["jobs"][0], "slot start end");
    assert_fields(&outcome["machines"][0], "count owner end");
    assert_fields(&outcome["owners"][1], "owner jobs payment");
}

#[test]
fn statements_name_no_other_owner_and_their_cents_add_up() {
    let folder = planned();
    folder.run(0, "award plan.json b.csv --statements pages -o outcome.csv");
    assert!(
        folder.read("outcome.csv").starts_with("job,machine,time,payment,target,start,end,slot\n")
    );
    let page = folder.read("pages/Ann.html");
    assert!(page.contains("Ann runs") && !page.contains("Bob") && !page.contains("west"));

    let text = folder.run(0, "award plan.json b.csv --owner ann").stdout;
    let cents = |word: &str| word.replace(['$', '.', ','], "").parse::<u64>().unwrap();
    let last_words = text.lines().filter_map(|line| line.rsplit(' ').next());
    let amounts: Vec<u64> = last_words.filter(|word| word.starts_with('$')).map(cents).collect();
    assert_eq!([amounts[1..3].iter().sum::<u64>(), amounts[3..].iter().sum()], [amounts[0]; 2]);
    assert_has(
        &folder.run(2, "award plan.json b.csv --owner Cy").stderr,
        &["--owner", "no owner \"Cy\""],
    );
}

#[test]
fn a_withdrawal_is_recorded_and_verified() {
    let folder = Folder::new();
    folder
        .write("w.csv", "job,machine\nrender,south\n")
        .run(0, "plan p.csv --mechanism greedy -o plan.json");
    let text = folder.run(0, "award plan.json b.csv --withdraw w.csv -o outcome.json").stdout;
    assert_has(&text, &["Withdrawn: south from render. That moved 1 job"]);
    let check = "verify plan.json --prediction p.csv --bids b.csv --outcome outcome.json";
    assert_has(&folder.run(0, check).stdout, &["only the operator's word that these withdrew"]);
    folder
        .write("outcome.json", &folder.read("outcome.json").replacen("\"render\"", "\"index\"", 1))
        .run(1, check);
    assert_has(
        &folder.run(2, "award plan.json b.csv --withdraw east").stderr,
        &["--withdraw east", "no machine"],
    );
}

#[test]
fn a_bare_rate_beside_hourly_ones_is_doubted() {
    let folder = Folder::new();
    folder.write("f.csv", "machine,rate\nnorth,$2.10/h\nsouth,1.90\n");
    assert_has(
        &folder.run(0, "plan p.csv --fleet f.csv --unit min").stderr,
        &["\"south\" names no unit", "minutes", "$114/h"],
    );
}

#[test]
fn the_bound_says_that_it_leaves_out_uninvited_machines() {
    let folder = Folder::new();
    folder.write("p.csv", "job,a,b,c\nj,10,20,30\n").write("f.csv", "machine,owner\na,X\nb,X\n");
    folder.write("b.csv", "job,machine,time\nj,a,100\nj,c,300\n");
    assert_has(
        &folder.run(0, "run p.csv b.csv --fleet f.csv").stdout,
        &["No schedule with the bids that counted"],
    );
}

#[test]
fn tests_are_split_over_identical_runners() {
    let folder = Folder::new();
    folder
        .write("tests.csv", "test,seconds\na,3\nb,3\nc,2\nd,2\ne,2\n")
        .write("f.csv", "machine,count\nrunner,2\n");
    let solution = folder.json("solve tests.csv --fleet f.csv");
    assert!(solution["makespan"] == 6.0 && solution["optimal"] == true);
}

#[test]
fn a_rate_that_is_missing_or_may_be_hourly_draws_a_warning() {
    let folder = Folder::new();
    let warnings = |fleet: &str, options: &str| {
        folder.write("f.csv", fleet).run(0, &format!("plan p.csv --fleet f.csv {options}")).stderr
    };
    let bare = "machine,rate\nnorth,$3.20\nsouth,$2\nwest,2\n";
    assert_has(&warnings(bare, "--unit min"), &["names no unit", "north is paid $192/h"]);
    assert_eq!(warnings(bare, "--unit h"), "");
    assert_eq!(warnings(&bare.replace("rate", "Hourly rate (USD)"), "--unit min"), "");
    assert_has(&folder.run(0, "run p.csv b.csv --fleet f.csv --unit min").stdout, &["$3.20/h"]);

    let partial = "machine,rate\nnorth,$3/h\nsouth,\n";
    let missing = warnings(partial, "--unit min");
    assert_has(&missing, &["no rate for \"south\", \"west\"", "$60/h", "--rate"]);
    assert_eq!(missing.lines().count(), 1);
    assert_eq!(warnings(partial, "--unit min --rate 2/h"), "");
    assert_has(&folder.run(0, "plan p.csv --unit min --rate '$2'").stderr, &["read as $120/h"]);
}

#[test]
fn a_sheet_that_comes_back_blank_or_alone_is_named() {
    let folder = Folder::new();
    folder.run(0, "plan p.csv -o plan.json --bid-sheets sheets");
    for machine in ["north", "south"] {
        folder.write(
            &format!("sheets/{machine}.csv"),
            "job,time\ntrain-a,5\nrender,8\nindex,2\nbackup,6\n",
        );
    }
    let awarded = folder.run(0, "award plan.json sheets -o outcome.json");
    assert_has(&awarded.stderr, &["1 machine left every bid blank: \"west\""]);

    let alone =
        "verify plan.json --prediction p.csv --bids sheets/north.csv --outcome outcome.json";
    let found = folder.run(1, alone).stdout;
    assert_has(found.lines().nth(2).unwrap(), &["every owner's bids are needed", "\"south\""]);
    assert_has(&found, &["1 fault", "which need all the bids"]);
}

#[test]
fn a_fleet_may_have_the_titles_of_a_price_list() {
    let folder = Folder::new();
    let plan = |titles: &str| {
        folder.write("f.csv", &format!("{titles}\nnorth,2,3\nsouth,1,2\nwest,4,0.5\n"));
        folder.json("plan p.csv --fleet f.csv --unit min")["digest"].clone()
    };
    let expected = plan("machine,count,rate ($/h)");
    assert!(expected.is_string());
    for titles in ["Machine,Qty,$/hour", "Host,Slots,Price ($ per hour)", "node,Quantity,$ per h"] {
        assert_eq!(plan(titles), expected, "{titles}");
    }
}

#[test]
fn one_winning_bid_in_another_unit_is_named() {
    let folder = Folder::new();
    folder.write("p.csv", "job,a,b\nx,60,90\ny,120,100\nz,30,40\n");
    folder.write("b.csv", "job,a,b\nx,61,1.5\ny,118,104\nz,33,41\n");
    let warnings = folder.run(0, "run p.csv b.csv").stderr;
    assert_has(&warnings, &["1 bid won with less than 1/20", "\"x\" on \"b\""]);
}
