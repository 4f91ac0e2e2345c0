/** Keeps up to `most` answers of a pure function. A billing run asks about the same few values a million times. */
export function remembering<Key, Answer>(most: number, workOut: (key: Key) => Answer): (key: Key) => Answer {
  const answers = new Map<Key, Answer>();
  return (key) => {
    let answer = answers.get(key);
    if (answer === undefined) {
      if (answers.size >= most) answers.clear();
      answer = workOut(key);
      answers.set(key, answer);
    }
    return answer;
  };
}
