// Streamlit imports a component's code anew for each update. Updates that arrive while the first import is
// under way are then delivered in any order, so each carries its session and its number.

function inOrder(holder, bytes) {
  const { session, number, state } = JSON.parse(new TextDecoder().decode(bytes));
  if (holder.last?.session === session && holder.last.number >= number) return null;
  holder.last = { session, number };
  return state;
}
