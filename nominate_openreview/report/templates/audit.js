
// The statuses and figures of some picks. planning/what_if.py makes the model, in which the audit
// has settled all that one paper decides. This adds what depends on people's loads, as
// audit/auditor.py does, and the figures of planning/scoring.py.
//
// A person is a place in `model.people`. A bound that is absent is no bound.
// A paper has its `current` nomination and some `options`. An option that changes the paper holds
// the new nomination as `edit`. `able` lists the people whom the venue may accept on the paper,
// if those are not exactly its `authors`. `moreAuthors` says that a table cut that list short.
// A nomination has its `nominees`, and perhaps:
//   fails, unknown   the verdict, whatever the other papers do
//   lastResorts      nominees who are accepted only if no other author can review
//   mayBe            people whom it may be nominating under another name, or that we cannot see
//   outsiders        nominees who are surely not the paper's reviewers

class Audit {
  constructor(model, nominations) {
    this.model = model;
    this.nominations = nominations;
    this.papersOf = model.people.map(() => []);
    this.hiddenPapersOf = model.people.map(() => []);
    const isAnyKnown = nominations.some(({ nominees }) => nominees.length);
    nominations.forEach(({ nominees, mayBe = [] }, at) => {
      for (const who of nominees) this.papersOf[who].push(at);
      if (isAnyKnown) for (const who of mayBe) this.hiddenPapersOf[who].push(at);
    });
    this.broken = new Set();
    this.lost = new Set(); // The broken papers, but of those over a cap only the excess.
    this.unsettled = new Set();
    this.overloads = [];
    if (model.nominates) {
      for (const at of model.papers.keys()) this.judgePaper(at);
      for (const who of model.people.keys()) this.judgeLoad(who);
    }
  }

  status(at) {
    const paper = this.model.papers[at];
    if (paper.decided) return "decided";
    if (this.broken.has(at) || paper.authorsFail) return "fail";
    return this.nominations[at].unknown || this.unsettled.has(at) ? "unknown" : "pass";
  }

  load(who) {
    return this.papersOf[who].length;
  }

  // A person's load if every unmatched nominee who could be this person really is.
  mostLoad(who) {
    return this.load(who) + this.hiddenPapersOf[who].length;
  }

  bound(who, name) {
    return this.model.people[who][name] ?? Infinity;
  }

  movablePapersOf(who) {
    return this.papersOf[who].filter((at) => !this.model.papers[at].held);
  }

  judgePaper(at) {
    const { decided, exemption } = this.model.papers[at];
    if (decided) return;
    const { fails, lastResorts = [] } = this.nominations[at];
    const isWrong = exemption
      ? this.isExemptionWrong(at, exemption)
      : fails || !lastResorts.every((who) => this.hasNoSubstitute(who, [at], [at]));
    if (isWrong) {
      this.broken.add(at);
      this.lost.add(at);
    }
  }

  isExemptionWrong(at, { eligible, able, atCap }) {
    const isFull = (who, load) => atCap && load >= this.bound(who, "underCap");
    if (able.some((who) => !isFull(who, this.load(who)))) this.unsettled.add(at);
    return eligible.some((who) => !isFull(who, this.mostLoad(who)));
  }

  judgeLoad(who) {
    const room = this.bound(who, "room");
    if (this.hiddenPapersOf[who].length && this.mostLoad(who) > room) {
      for (const at of [...this.papersOf[who], ...this.hiddenPapersOf[who]]) this.unsettled.add(at);
    }
    const load = this.load(who);
    if (load <= room) return;
    const isWaived = this.model.waivable && this.isWaived(who);
    const most = isWaived ? this.bound(who, "roomIfWaived") : room;
    const papers = this.papersOf[who].filter((at) => !this.model.papers[at].decided);
    if (load <= most || !papers.length) return;
    this.overloads.push({ who, load, most, isCap: !isWaived && most === this.bound(who, "underCap") });
    for (const at of papers) this.broken.add(at);
    for (const at of papers.filter((at) => !this.lost.has(at)).slice(most)) this.lost.add(at);
  }

  isWaived(who) {
    const papers = this.papersOf[who];
    const movable = this.movablePapersOf(who);
    const isLockedIn = papers.length - movable.length > this.bound(who, "underCap");
    return this.hasNoSubstitute(who, isLockedIn ? papers : movable, papers);
  }

  hasNoSubstitute(who, papers, affected) {
    if (this.hasSubstitute(who, papers, { surely: true })) return false;
    if (this.hasSubstitute(who, papers, { surely: false })) {
      for (const at of affected) this.unsettled.add(at);
    }
    return true;
  }

  // Whether another author has room for one of these papers, or could be given room.
  hasSubstitute(nominee, papers, { surely }) {
    const reached = papers.map((at) => [at, nominee]);
    const seen = new Set([nominee]);
    for (const [at, giver] of reached) {
      const { able, authors, moreAuthors } = this.model.papers[at];
      if (moreAuthors && !surely) return true;
      for (const who of able ?? authors) {
        if (who === nominee || who === giver || (surely && this.model.people[who].doubtful)) continue;
        const load = surely ? this.mostLoad(who) : this.load(who);
        // A second nominee of this paper has it in their load already.
        const otherPapers = this.nominations[at].nominees.includes(who) ? load - 1 : load;
        if (otherPapers < this.bound(who, "room")) return true;
        if (!seen.has(who)) reached.push(...this.movablePapersOf(who).map((own) => [own, who]));
        seen.add(who);
      }
    }
    return false;
  }
}

// `picks` holds one option for each paper.
function score(model, picks) {
  const { people, papers } = model;
  const nominations = papers.map((paper, at) => picks[at].edit ?? paper.current);
  const audit = new Audit(model, nominations);
  const isEmpty = (at) => !(nominations[at].nominees.length || papers[at].exemption || papers[at].decided);
  const empty = [...papers.keys()].filter(isEmpty);
  const lost = new Set([...audit.lost, ...empty]);

  function reviewersOf(at) {
    const { nominees, outsiders = [] } = nominations[at];
    const own = nominees.filter((who) => !outsiders.includes(who));
    if (!model.authored || !(own.length || papers[at].exemption)) return own;
    return [...new Set([...own, ...papers[at].authors.filter((who) => people[who].reviews || audit.load(who))])];
  }

  function chanceOfAny(reviewers) {
    const logOfNone = reviewers.reduce((sum, who) => sum + Math.log1p(-(people[who].risk ?? 0)), 0);
    return Math.abs(Math.expm1(logOfNone));
  }

  const stakes = new Map();
  let expected = lost.size;
  for (const at of papers.keys()) {
    if (lost.has(at)) continue;
    const reviewers = reviewersOf(at);
    expected += chanceOfAny(reviewers);
    for (const who of reviewers) stakes.set(who, (stakes.get(who) ?? 0) + 1);
  }
  const figures = {
    edits: picks.filter((pick) => pick.edit).length,
    broken: new Set([...audit.broken, ...empty]).size,
    expected,
    any: chanceOfAny([...stakes.keys()]),
    largest: [...stakes.values()].reduce((a, b) => Math.max(a, b), 0),
  };
  return { figures, statuses: papers.map((_, at) => audit.status(at)), audit };
}
