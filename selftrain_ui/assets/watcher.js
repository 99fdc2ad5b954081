// The component that every page carries. It draws nothing, and is updated once in each full run.

export default function ({ data, setTriggerValue }) {
  const state = inOrder((window.selftrainWatcher ??= {}), data);
  if (!state) return;
  followDrags(state.values, (held) => setTriggerValue("held", held));
  followPlace(window.selftrainWatcher.place, state.place);
  window.selftrainWatcher.place = state.place;
}
