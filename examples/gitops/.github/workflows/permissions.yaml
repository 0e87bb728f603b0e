# Checks each pull request, and posts its effect as a comment. It needs no cluster and no FOLIO login.
# It takes the tenant from base/diku.yaml on the target branch, which a nightly job keeps fresh with
#   folio-perms export --tenant diku --all --skip-empty-users > base/diku.yaml
name: permissions
on:
  pull_request:
    paths: [diku/**]
permissions:
  contents: read
  pull-requests: write
concurrency:
  group: permissions-${{ github.event.number }}
  cancel-in-progress: true
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      # The pull request must not bring the state that it is compared with.
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.base_ref }}
          path: target
          sparse-checkout: base
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          cache: false
      - name: Install folio-perms
        # Set the variable to the version or commit that your cluster runs.
        env:
          VERSION: ${{ vars.FOLIO_PERMS_VERSION || 'latest' }}
        run: go install "github.com/folioperms/folio-perms/cmd/folio-perms@$VERSION"
      - name: Lint
        run: folio-perms lint diku --base target/base/diku.yaml --strict
      - name: Diff
        if: ${{ !cancelled() }}
        run: folio-perms diff diku --base target/base/diku.yaml --prune -o markdown > "$RUNNER_TEMP/comment.md"
      - name: Comment
        if: ${{ !cancelled() }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.number }}
        run: |
          [ -s "$RUNNER_TEMP/comment.md" ] || echo "The manifests could not be compared: see the job's log." > "$RUNNER_TEMP/comment.md"
          gh pr comment "$NUMBER" --body-file "$RUNNER_TEMP/comment.md" --edit-last --create-if-none
