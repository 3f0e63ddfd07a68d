import type ts from "typescript";

/** Caches a pure question for as long as its program lives. An editor makes a new program at each edit. */
export function memoize<Subject, Answer>(
  compute: (program: ts.Program, subject: Subject) => Answer,
): (program: ts.Program, subject: Subject) => Answer {
  const byProgram = new WeakMap<ts.Program, Map<Subject, Answer>>();
  return (program, subject) => {
    let answers = byProgram.get(program);
    if (!answers) byProgram.set(program, (answers = new Map<Subject, Answer>()));
    const known = answers.get(subject);
    if (known !== undefined || answers.has(subject)) return known as Answer;
    const answer = compute(program, subject);
    answers.set(subject, answer);
    return answer;
  };
}

export function perProgram<Answer extends object>(
  compute: (program: ts.Program) => Answer,
): (program: ts.Program) => Answer {
  const answers = new WeakMap<ts.Program, Answer>();
  return (program) => getOrCreate(answers, program, () => compute(program));
}

export function getOrCreate<Key, Item>(
  map: { get(key: Key): Item | undefined; set(key: Key, item: Item): unknown },
  key: Key,
  create: () => NoInfer<Item>,
): Item {
  let item = map.get(key);
  if (item === undefined) map.set(key, (item = create()));
  return item;
}

export function once<Answer>(compute: () => Answer): () => Answer {
  let known: [Answer] | undefined;
  return () => (known ??= [compute()])[0];
}
