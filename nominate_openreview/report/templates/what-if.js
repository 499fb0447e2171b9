
// The controls for trying other nominees. audit.js judges the picks.

// These four write what report/phrases.py, core/words.py and report/text.py write.
function loss(papers) {
  const isTiny = papers > 0 && papers < 0.0005;
  return isTiny ? papers.toExponential(1).replace(/-(\d)$/, "-0$1") : papers.toFixed(3);
}

function percent(chance) {
  if (chance > 0 && chance < 0.0001) return "<0.01%";
  if (chance >= 0.9995 && chance < 1) return ">99.9%";
  return `${(100 * chance).toFixed(chance < 0.1 ? 2 : 1)}%`;
}

function printable(text) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped);
}

function quoted(word, windows) {
  if (/^[\p{L}\p{N}_./:=+-]+$/u.test(windows ? word.replaceAll("\\", "/") : word)) return word;
  if (!/["$`\\!%]/.test(word)) return `"${word}"`;
  if (!windows) return `'${word.replaceAll("'", `'"'"'`)}'`;
  // PowerShell would expand these between double quotes.
  if (/[$`]/.test(word)) return `'${word.replaceAll("'", "''")}'`;
  return `"${word.replaceAll('"', '""')}"`;
}

function quotedPath(path, windows) {
  // A shell expands the ~ of a home folder only outside quotes.
  return path.startsWith("~/") && !windows ? `~/${quoted(path.slice(2), windows)}` : quoted(path, windows);
}

function setUpWhatIf(model) {
  const { people, papers } = model;
  const rows = [...paperList.items];
  const badges = [...paperList.element.querySelectorAll(".outcome .status")];
  const places = new Map(rows.map((row, at) => [row, at]));
  const picks = papers.map((paper) => paper.options[0]);
  const isTried = (at) => picks[at] !== papers[at].options[0];
  const labelOf = (who) => printable(people[who].label ?? people[who].id);
  const formats = { edits: whole, broken: whole, expected: loss, any: percent, largest: whole };
  // The plan's own figures stay as the terminal rounded them.
  const planned = Object.fromEntries(Object.keys(formats).map((id) => [id, byId(id).textContent]));

  function optionText({ who }) {
    if (who === undefined) return "no new nominee";
    const { remark, risk = 0 } = people[who];
    return `${labelOf(who)}: ${remark ? `${remark}, ` : ""}${percent(risk)} risk`;
  }

  function addSelect(row) {
    const at = places.get(row);
    const cell = row.querySelector(".proposed");
    const { options } = papers[at];
    if (cell.firstElementChild || options.length === 1) return;
    const select = document.createElement("select");
    select.setAttribute("aria-label", `Nominee for ${row.querySelector(".label").textContent}`);
    for (const option of options) select.add(new Option(optionText(option), people[option.who]?.id ?? ""));
    select.addEventListener("change", () => {
      picks[at] = options[select.selectedIndex];
      update();
    });
    cell.replaceChildren(select);
  }

  function writeCommand() {
    const windows = navigator.platform.startsWith("Win");
    const spelled = (each) => each.pin ?? each.id;
    const words = JSON.parse(byId("command").dataset.words).map((word) => quoted(word, windows));
    if (byId("source")) words.push(quotedPath(byId("source").value.trim(), windows));
    const pinAll = byId("pin-all").checked;
    papers.forEach((paper, at) => {
      if (picks[at].noPin || !(isTried(at) || paper.pinned || pinAll)) return;
      words.push("--pin", quoted(`${spelled(paper)}=${spelled(people[picks[at].who])}`, windows));
    });
    byId("command").value = ["nominate-or", ...words].join(" ");
    byId("copied").textContent = "";
  }

  function overloadLines(audit) {
    const line = (who, bound) => `${labelOf(who)} is nominated on ${counted(audit.load(who), "paper")}, over ${bound}.`;
    const chosen = new Set(picks.filter((_, at) => isTried(at)).map((pick) => pick.who));
    const lines = [...audit.overloads]
      .sort((a, b) => chosen.has(b.who) - chosen.has(a.who))
      .map(({ who, most, isCap }) => line(who, `their ${isCap ? "cap" : "own maximum"} of ${most}`));
    for (const who of chosen) {
      if (audit.load(who) > (model.limit ?? Infinity)) lines.push(line(who, `your limit of ${model.limit}`));
    }
    return lines.length > 6 ? [...lines.slice(0, 5), `And ${whole(lines.length - 5)} more.`] : lines;
  }

  function showStatuses(statuses) {
    const totals = { fail: 0, unknown: 0, pass: 0, decided: 0 };
    rows.forEach((row, at) => {
      totals[statuses[at]] += 1;
      row.classList.toggle("tried", isTried(at));
      const badge = badges[at];
      if (badge.textContent === statuses[at]) return;
      badge.textContent = statuses[at];
      badge.className = `status ${statuses[at]}`;
    });
    const parts = Object.entries(totals).filter(([, total]) => total);
    byId("totals").textContent = `With these picks: ${parts.map(([status, total]) => `${whole(total)} ${status}`).join(", ")}.`;
  }

  function update() {
    const { figures, statuses, audit } = score(model, picks);
    const isAnyTried = picks.some((_, at) => isTried(at));
    for (const [id, value] of Object.entries(figures)) {
      byId(id).dataset.value = value;
      byId(id).textContent = isAnyTried ? formats[id](value) : planned[id];
      byId(id).nextElementSibling.hidden = byId(id).textContent === planned[id];
    }
    byId("broken").classList.toggle("problem", figures.broken > 0);
    const items = overloadLines(audit).map((textContent) => Object.assign(document.createElement("li"), { textContent }));
    byId("overloads").replaceChildren(...items);
    showStatuses(statuses);
    byId("reset").disabled = !isAnyTried;
    writeCommand();
  }

  byId("reset").addEventListener("click", () => {
    papers.forEach((paper, at) => (picks[at] = paper.options[0]));
    for (const select of paperList.element.querySelectorAll("select")) select.selectedIndex = 0;
    update();
  });
  byId("copy").addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(byId("command").value);
      byId("copied").textContent = "Copied. Add your other flags.";
    } catch {
      byId("command").focus();
      byId("command").select();
      byId("copied").textContent = "The browser did not allow copying. The command is selected for you.";
    }
  });
  byId("try").addEventListener("input", writeCommand);
  paperList.prepare = addSelect;
  paperList.show();
  update();
}

if (byId("model")) setUpWhatIf(JSON.parse(byId("model").textContent));
