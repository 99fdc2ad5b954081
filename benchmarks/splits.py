"""The error of one ± pair of pseudo-splits against that of the real hold-out, at the defaults' θ*."""

from selftrain_core import Scenario, optimal_theta, simulate_ridge


def main() -> None:
    s = Scenario()
    for splits in (1, 2):
        run = simulate_ridge(s, [optimal_theta(s)], replicates=1000, splits=splits)
        summary, individual = (run.summary - run.true).std(), (run.individual - run.true).std()
        print(f"splits={splits}: sd {summary:.4f} against {individual:.4f}, {summary / individual:.2f}×")
    print("target: at most 0.7× with splits=2")


if __name__ == "__main__":
    main()
