export interface Bar {
  label: string;
  value: number;
  /** The value in words, such as an amount of money. */
  text: string;
}

const MOST_LABELS = 6;

export function BarChart({ label, bars }: { label: string; bars: readonly Bar[] }) {
  const tallest = bars.reduce<Bar | undefined>(
    (most, bar) => (most && most.value >= bar.value ? most : bar),
    undefined,
  );
  const step = Math.ceil(bars.length / MOST_LABELS);
  const spoken = bars.map((bar) => `${bar.label}: ${bar.text}`).join(', ');
  return (
    <div className="chart" role="img" aria-label={`${label}. ${spoken}`}>
      <span className="chart-top">{tallest?.text}</span>
      <div className="chart-bars">
        {bars.map((bar, index) => (
          <div key={bar.label} title={`${bar.label}: ${bar.text}`}>
            <i style={{ height: `${(100 * Math.max(bar.value, 0)) / (tallest?.value || 1)}%` }} />
            {index % step === 0 && <span>{bar.label}</span>}
          </div>
        ))}
      </div>
    </div>
  );
}
