// Random patterns in JavaScript's syntax, and texts in several scripts and normal forms.
const words = (list) => list.split('`');

const LITERALS = words(
  'a`a`a`b`b`e`f`i`k`s`A`1`_` `-`é`É`ß`σ`Σ`ж`字`か`😀`İ`ı`\\.`\\$`\\t`\\x61`\\u00e9`\\u{301}`\\n`\\cJ',
);
const CLASSES = words(
  '.`.`\\w`\\w`\\W`\\d`\\D`\\s`\\S`\\p{L}`\\p{Lu}`\\P{Ll}`\\p{Letter}`\\p{M}`\\p{Script=Han}`\\p{scx=Hira}`\\p{Emoji}`[^]`[]',
);
const MEMBERS = words(
  'a`b`é`k`😀`a-z`A-Z`0-9`\\u4e00-\\u9fa5`\\0-~`\\w`\\W`\\s`\\S`\\d`\\p{Lu}`\\n`\\-`\\b',
);
const QUANTIFIERS = words('*`*`+`+`?`?`*?`+?`??`{2}`{0}`{1,2}`{0,2}?`{2,}');
const WORDS = words(
  'a`a`b`ab`e`f`fi`ﬁ`ﬃ`k`K`\u212a`s`ſ`A`B`1`²`_` ` ` `-`.`…`$`\t`é`É`e\u0301`caf`ß`ẞ`σ`Σ`ς`ж`Ж`й`и\u0306`मेरा`が`か`か\u3099`ｶ`字`한`하`😀`İ`ı`Ⅷ`\u00a0`\n`\n`\n`\n',
);

export function grammarOf(random) {
  const any = (list) => list[random(list.length)];
  const some = (least, most, make) =>
    Array.from({ length: least + random(most - least + 1) }, make).join('');
  const quantified = (atom) => (random(3) ? atom : atom + any(QUANTIFIERS));

  function element(depth) {
    const kind = random(32);
    if (kind < 5 && depth)
      return quantified(`${any(['(', '(', '(', '(?:'])}${alternatives(depth - 1)})`);
    if (kind < 7 && depth)
      return `${any(['(?=', '(?!', '(?<=', '(?<!'])}${alternatives(depth - 1)})`;
    if (kind < 19) return quantified(any(LITERALS));
    if (kind < 24) return quantified(any(CLASSES));
    if (kind < 27) return quantified(`${any(['[', '[', '[^'])}${some(1, 3, () => any(MEMBERS))}]`);
    return kind < 31 ? any(['^', '$', '\\b', '\\b', '\\B']) : quantified(any(['\\1', '\\2']));
  }

  function alternatives(depth) {
    const sequence = some(random(16) ? 1 : 0, 3, () => element(depth));
    return random(5) ? sequence : `${sequence}|${alternatives(depth)}`;
  }

  return {
    any,
    pattern: () => alternatives(2) || 'a',
    plain: () => some(1, 2, () => any(WORDS)),
    /** Now and then it has what PCRE2 cannot read as JavaScript does. */
    text: () => some(0, 60, () => (random(400) ? any(WORDS) : any(['\u2028', '\ud83d ']))),
  };
}
