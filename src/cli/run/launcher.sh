# The end of the `node` launcher. node.rs writes `option` and the variables above it.

case $NODE_OPTIONS in
  *tray-mock-run-*) ;;
  *) export NODE_OPTIONS="$option $NODE_OPTIONS" ;;
esac

# Runs the first Node on the PATH that is not the launcher of a run.
set -f
IFS=:
for folder in $PATH; do
  case $folder in
    *tray-mock-run-*) ;;
    *) [ -f "$folder/node" ] && [ -x "$folder/node" ] && exec "$folder/node" "$@" ;;
  esac
done
echo "node: not found" >&2
exit 127
