// A mark beside each match in the editor, which tries it.

import { type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { gutter, GutterMarker } from "@codemirror/view";
import { element } from "../dom.ts";
import type { Sample } from "../protocol.ts";

export const setSamples = StateEffect.define<Sample[]>();

class SampleMarker extends GutterMarker {
  readonly sample: Sample;

  constructor(sample: Sample) {
    super();
    this.sample = sample;
  }

  override eq(other: SampleMarker): boolean {
    return other.sample.keys === this.sample.keys;
  }

  override toDOM(): Node {
    const mark = element("span", "try-mark");
    mark.title = `Try ${this.sample.keys}`;
    return mark;
  }
}

const markers = StateField.define<RangeSet<SampleMarker>>({
  create: () => RangeSet.empty as RangeSet<SampleMarker>,
  update(old, { effects, changes, newDoc }) {
    const samples = effects.find((effect) => effect.is(setSamples))?.value;
    if (!samples) return old.map(changes);
    // Of several triggers on one line, the first is tried.
    const byLine = new Map([...samples].reverse().map((sample) => [sample.line, sample]));
    const inText = [...byLine.values()].filter(({ line }) => line <= newDoc.lines);
    return RangeSet.of(
      inText.map((it) => new SampleMarker(it).range(newDoc.line(it.line).from)),
      true,
    );
  },
});

export function sampleGutter(onClick: (sample: Sample) => void): Extension {
  return [
    markers,
    gutter({
      class: "try-gutter",
      markers: (view) => view.state.field(markers),
      domEventHandlers: {
        click(view, { from }) {
          view.state.field(markers).between(from, from, (_from, _to, it) => onClick(it.sample));
          return true;
        },
      },
    }),
  ];
}
