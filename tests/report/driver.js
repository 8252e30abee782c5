// Goes first in a page's head, uses the page as a reader would, and leaves what it saw as JSON.

const seen = { errors: [], requests: [] };
addEventListener("error", (event) => seen.errors.push(String(event.message)));
// The page's policy allows no request, so every attempt at one is reported here.
addEventListener("securitypolicyviolation", (event) => seen.requests.push(event.blockedURI));

addEventListener("load", () => {
  const listing = [...document.querySelectorAll(".listing")].at(-1);
  const column = (index) => [...listing.querySelectorAll("tbody tr")].map((row) => row.cells[index].textContent);
  const sortBy = (index) => listing.querySelectorAll("th button")[index].click();
  const search = (query) => {
    const input = listing.querySelector("input");
    input.value = query;
    input.dispatchEvent(new Event("input"));
    return { jobs: column(0), status: listing.querySelector(".status").textContent };
  };

  seen.charts = [...document.querySelectorAll("svg")].filter((svg) => svg.getBoundingClientRect().height > 50).length;
  seen.overflows = document.documentElement.scrollWidth > innerWidth;
  seen.firstPage = column(0);
  listing.querySelector(".next").click();
  seen.secondPage = column(0);
  sortBy(4);
  seen.dearest = column(0);
  sortBy(4);
  seen.cheapest = column(0);
  sortBy(4);
  seen.restored = column(0);
  seen.found = search("JOB 59");
  seen.notFound = search("<i>absent</i>");
  search("");
  seen.injected = "injected" in window || document.querySelector("b, i, img") !== null;

  setTimeout(() => {
    seen.requests.push(...performance.getEntriesByType("resource").map((entry) => entry.name));
    // As bytes, the result needs no unescaping.
    document.title = `seen:${new TextEncoder().encode(JSON.stringify(seen)).join(" ")}`;
  }, 200);
});
