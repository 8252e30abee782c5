//! The page in headless Chromium.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use assert_cmd::Command;
use serde_json::{Value, json};

use crate::support::*;

const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--virtual-time-budget=5000",
    "--dump-dom",
];

/// Without Chromium a test is skipped, except in CI.
fn chromium(test: &str) -> Option<PathBuf> {
    let folders = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&folders)
        .map(|folder| folder.join("chromium"))
        .find(|path| path.is_file());
    if found.is_none() {
        assert!(env::var_os("CI").is_none(), "chromium is not on PATH");
        // The test harness would hide what eprintln! prints.
        let line = format!("skipped: {test}, because chromium is not on PATH\n");
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
    found
}

#[cfg(unix)]
fn is_root(own_file: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&own_file.metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Path) -> bool {
    false
}

/// What `driver.js` sees in `page`.
fn visit(chromium: &Path, page: &str, width: u32) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("page.html");
    let driver = format!("<script>{}</script><title>", include_str!("driver.js"));
    fs::write(&file, page.replacen("<title>", &driver, 1)).unwrap();
    let output = Command::new(chromium)
        .args(FLAGS)
        .args(is_root(&file).then_some("--no-sandbox"))
        .arg(format!("--window-size={width},800"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(format!("file://{}", file.display()))
        .timeout(Duration::from_secs(180))
        .output()
        .unwrap();
    let document = String::from_utf8_lossy(&output.stdout);
    let Some((_, rest)) = document.split_once("<title>seen:") else {
        panic!("the driver did not finish: {}", String::from_utf8_lossy(&output.stderr));
    };
    let bytes = rest.split('<').next().unwrap().split(' ').map(|byte| byte.parse().unwrap());
    serde_json::from_slice(&bytes.collect::<Vec<u8>>()).unwrap()
}

#[test]
fn the_page_renders_sorts_and_searches_and_runs_no_name() {
    let Some(chromium) = chromium("the page in a browser") else { return };
    let outcome = outcome(&table_of_markup(0), &table_of_markup(1), "edge-skip");
    let shown = |name: &str| name.replace("\u{7}\u{ffff}", r"\u{7}\u{ffff}");
    let ordered_by_payment = |sign: f64| {
        let mut jobs: Vec<_> = outcome.jobs().collect();
        jobs.sort_by_key(|job| (sign * 1e3 * job.payment.unwrap()).round() as i64);
        jobs.iter().map(|job| shown(job.job)).collect::<Vec<_>>()
    };
    let listed = ordered_by_payment(0.0);
    let expected = json!({
        "errors": [],
        "requests": [],
        "injected": false,
        "charts": 3,
        "overflows": false,
        "firstPage": listed[..25],
        "secondPage": listed[25..50],
        "dearest": ordered_by_payment(-1.0)[..25],
        "cheapest": ordered_by_payment(1.0)[..25],
        "restored": listed[..25],
        "found": { "jobs": ["job 59"], "status": "1–1 of 1 matches for “JOB 59”" },
        "notFound": { "jobs": [], "status": "No matches for “<i>absent</i>”" },
    });
    for width in [1200, 500] {
        assert_eq!(visit(&chromium, &outcome.to_html(), width), expected);
    }
}

#[test]
fn the_driver_would_notice_markup_and_requests() {
    let Some(chromium) = chromium("the check of the browser test") else { return };
    let page = outcome(&table(30, 2, 0), &table(30, 2, 1), "greedy").to_html();
    let seen =
        visit(&chromium, &page.replace("<main>", &format!("<main>{}", MARKUP_NAMES[3])), 1200);
    assert_eq!(seen["injected"], true);
    assert_ne!(seen["requests"], json!([]));
}
