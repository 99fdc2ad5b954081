// The component that every page carries. It draws nothing, and is updated once in each full run.

export default function ({ data, setTriggerValue }) {
  const watcher = (window.selftrainWatcher ??= {});
  const state = inOrder(watcher, data);
  if (!state) return;
  followDrags(state.values, (held) => setTriggerValue("held", held));
  followPlace(watcher.state?.place, state.place);
  watcher.state = state;
  followClicker(watcher);
  keepMemory(watcher, watcher.last.session, state.memory, (values) => setTriggerValue("memory", values));
  rerunOnReconnection(watcher, () => setTriggerValue("reconnected", true));
}
