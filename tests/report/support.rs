use edgeskip::{
    Comparison, Method, Outcome, Plan, PlanOptions, Reference, Solution, SolveOptions, Table,
    compare, solve,
};

pub const EMPTY: f64 = f64::INFINITY;

/// Names that would run, load something or break the document if they were taken for markup.
pub const MARKUP_NAMES: [&str; 8] = [
    "=1+1",
    "<b>x</b>",
    "</script><script>window.injected=1</script>",
    "<img src=missing.png onerror=window.injected=1>",
    "<!--<script>",
    "\"'><svg onload=window.injected=1>",
    "]]>&amp;",
    "bell\u{7}\u{ffff}",
];

/// Times that differ from cell to cell, with `shift` making a slightly different table.
pub fn times(jobs: usize, machines: usize, shift: usize) -> Vec<f64> {
    let time = |cell: usize| (10 + cell * 7919 % 1499 + (cell + shift) % 3) as f64;
    (0..jobs * machines).map(time).collect()
}

pub fn table(jobs: usize, machines: usize, shift: usize) -> Table {
    Table::from_rows(times(jobs, machines, shift).chunks(machines)).unwrap()
}

/// 60 jobs on 8 machines, with [`MARKUP_NAMES`] for the machines and the first jobs.
pub fn table_of_markup(shift: usize) -> Table {
    let plain = (MARKUP_NAMES.len()..60).map(|job| format!("job {job}"));
    let jobs: Vec<String> = MARKUP_NAMES.map(str::to_owned).into_iter().chain(plain).collect();
    Table::new(jobs.iter().map(String::as_str), MARKUP_NAMES, times(60, 8, shift)).unwrap()
}

pub fn outcome(prediction: &Table, bids: &Table, mechanism: &str) -> Outcome {
    let mut options = PlanOptions::default();
    options.mechanism = mechanism.parse().unwrap();
    options.reference = (mechanism != "greedy").then_some(Reference::Lst);
    Plan::new(&prediction.clone().into(), &options).unwrap().award(&bids.clone().into()).unwrap()
}

pub fn solution(times: &Table, method: Method) -> Solution {
    let mut options = SolveOptions::default();
    options.method = method;
    solve(times, &options).unwrap()
}

pub fn comparison(prediction: &Table, bids: &Table) -> Comparison {
    let mut options = PlanOptions::default();
    options.reference = Some(Reference::Lst);
    compare(&prediction.clone().into(), &bids.clone().into(), &[], &options).unwrap().value
}

/// Checks that `svg` is well-formed and draws within its frame, and returns its lines of text.
pub fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let root = document.root_element();
    assert_eq!(root.tag_name().namespace(), Some("http://www.w3.org/2000/svg"));
    let size = |name| root.attribute(name).unwrap().parse::<f64>().unwrap();
    let mut texts = Vec::new();
    for node in root.children().filter(|node| node.is_element()) {
        match node.tag_name().name() {
            "text" => {
                let at = |name| node.attribute(name).unwrap().parse::<f64>().unwrap();
                assert!((0.0..=size("width")).contains(&at("x")), "{node:?}");
                assert!((0.0..=size("height")).contains(&at("y")), "{node:?}");
                assert!(node.children().all(|child| child.is_text()), "{node:?}");
                texts.push(node.text().unwrap_or_default().to_owned());
            }
            "path" => {
                let outline = node.attribute("d").unwrap();
                for number in outline.split(|c| "MLHhvaz -".contains(c)).filter(|n| !n.is_empty()) {
                    let limit = size("width").max(size("height"));
                    assert!(number.parse::<f64>().unwrap() <= limit, "{outline}");
                }
            }
            other => assert_eq!(other, "rect"),
        }
    }
    texts
}

/// The text of each chart in a page.
pub fn charts_in(page: &str) -> Vec<Vec<String>> {
    let chart = |(start, _)| &page[start..start + page[start..].find("</svg>").unwrap() + 6];
    page.match_indices("<svg ").map(chart).map(texts).collect()
}

pub fn has(texts: &[String], text: &str) -> bool {
    texts.iter().any(|line| line == text)
}
