"use strict";
const byId = (id) => document.getElementById(id);
const whole = (number) => number.toLocaleString("en-US");
const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
const FIRST_ROWS = Number(document.body.dataset.firstRows);

// A list that lays out only its first items, because a conference has thousands.
class LongList {
  constructor(element) {
    this.element = element;
    this.items = [...element.children];
    this.most = FIRST_ROWS;
    this.isWanted = () => true;
    this.prepare = () => {};
    this.more = Object.assign(document.createElement("button"), { type: "button", className: "more" });
    this.more.addEventListener("click", () => {
      this.most *= 4;
      this.show();
    });
    if (element.matches("#attention tbody")) this.addButtonRow();
    else (element.closest("table") ?? element).after(this.more);
    this.show();
  }

  // The main table has several lists, so each has its button in a row of its own.
  addButtonRow() {
    const body = Object.assign(document.createElement("tbody"), { className: "buttons" });
    const cell = body.insertRow().insertCell();
    cell.colSpan = this.items[0].cells.length;
    cell.append(this.more);
    this.element.after(body);
  }

  // Returns how many items are wanted, laid out or not.
  show() {
    let wanted = 0;
    for (const item of this.items) {
      const isWanted = this.isWanted(item);
      if (isWanted) wanted += 1;
      item.toggleAttribute("hidden", !isWanted);
      item.classList.toggle("later", wanted > this.most);
      if (isWanted && wanted <= this.most) this.prepare(item);
    }
    this.more.hidden = wanted <= this.most;
    this.more.textContent = `Show more (${whole(wanted - this.most)} left)`;
    return wanted;
  }
}
const lists = [...document.querySelectorAll("[data-list]")].map((element) => new LongList(element));
const paperList = lists.find((list) => list.element.closest("#papers"));

// The ticks and the chosen member, kept for this plan. Where the browser blocks storage, they are
// kept in the tab's history, which survives a reload too.
const memory = {
  key: `nominate-or ${document.body.dataset.plan}`,
  inHistory: undefined,
  read() {
    this.inHistory ??= history.state?.[this.key];
    try {
      return this.inHistory ?? JSON.parse(localStorage.getItem(this.key)) ?? {};
    } catch {
      return {};
    }
  },
  write(changes) {
    const state = { ...this.read(), ...changes };
    try {
      localStorage.setItem(this.key, JSON.stringify(state));
      this.inHistory = undefined;
    } catch {
      this.inHistory = state;
    }
    this.updateHistory();
  },
  updateHistory() {
    history.replaceState({ [this.key]: this.inHistory }, "");
  },
};
// Following a link to a note starts a new, empty entry in the history.
addEventListener("hashchange", () => memory.updateHistory());

function setUpTasks() {
  const groups = lists.filter((list) => list.element.matches(".tasks"));
  const boxOf = (row) => row.querySelector("input");
  // A paper that needs a check may also have an optional change, with a box of its own.
  const keyOf = (row) => `${row.matches(".edit") ? "edit" : "check"} ${row.dataset.paper}`;
  const chooser = byId("member");

  function update() {
    const member = chooser?.value;
    const isWanted = (row) => !member || row.dataset.member === member;
    for (const group of groups) {
      group.isWanted = isWanted;
      const isEmpty = group.show() === 0;
      const heading = group.element.previousElementSibling;
      (group.element.closest("details") ?? heading).hidden = isEmpty;
    }
    const rows = groups.filter((group) => !group.element.closest("details")).flatMap((group) => group.items);
    const boxes = rows.filter(isWanted).map(boxOf).filter(Boolean);
    const ticked = boxes.filter((box) => box.checked);
    const otherwise = member ? "No edit is needed from this member." : "";
    byId("ticked").textContent = boxes.length ? `${whole(ticked.length)} of ${whole(boxes.length)} done` : otherwise;
  }

  function restore() {
    const state = memory.read();
    for (const row of groups.flatMap((group) => group.items).filter(boxOf)) {
      boxOf(row).checked = state[keyOf(row)] === true;
    }
    if (chooser) chooser.selectedIndex = Math.max(0, [...chooser.options].findIndex((each) => each.value === state.member));
    update();
  }

  byId("tasks").addEventListener("change", ({ target }) => {
    update();
    memory.write(target === chooser ? { member: chooser.value } : { [keyOf(target.closest("tr"))]: target.checked });
  });
  addEventListener("storage", restore); // The same plan may be open in another tab.
  restore();
}

function setUpPapers() {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  // Read once, before any cell gains a list of other authors.
  const texts = new Map(paperList.items.map((row) => [row, [...row.cells].map((cell) => cell.textContent.trim())]));

  function filter() {
    const text = byId("filter").value.trim().toLowerCase();
    const onlyChanges = byId("only-changes").checked;
    paperList.isWanted = (row) =>
      (!onlyChanges || row.matches(".changed, .tried")) && texts.get(row).join(" ").toLowerCase().includes(text);
    byId("shown").textContent = `${whole(paperList.show())} of ${whole(texts.size)}`;
  }

  function sortBy(heading) {
    const descending = heading.getAttribute("aria-sort") === "ascending";
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
    // A cell that is filled in later was empty when it was read.
    const text = (row) => texts.get(row)[heading.cellIndex] || row.cells[heading.cellIndex].textContent;
    paperList.items.sort((a, b) => compare(text(a), text(b)) * (descending ? -1 : 1));
    paperList.element.replaceChildren();
    for (const row of paperList.items) paperList.element.append(row);
    paperList.show();
  }

  for (const heading of byId("papers").tHead.rows[0].cells) {
    heading.querySelector("button").addEventListener("click", () => sortBy(heading));
  }
  byId("filter").addEventListener("input", filter);
  byId("only-changes").addEventListener("change", filter);
  filter();
}

// The file holds only the deadline, so the time left is never out of date.
function countDown() {
  const minutes = Math.floor((new Date(byId("left").dateTime) - Date.now()) / 60000);
  const hours = Math.floor(minutes / 60);
  const left = hours >= 48 ? `${Math.floor(hours / 24)} days` : `${hours} h ${minutes % 60} min`;
  byId("left").textContent = minutes < 0 ? "That time has passed." : `${left} left.`;
  setTimeout(countDown, 20000);
}

// Paper cannot be unfolded, so everything is printed.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const each of folded) each.open = true;
  addEventListener("afterprint", () => folded.forEach((each) => (each.open = false)), { once: true });
});

if (paperList) setUpPapers();
if (byId("tasks")) setUpTasks();
if (byId("left")) countDown();
for (const controls of document.querySelectorAll(".controls")) controls.hidden = false;
