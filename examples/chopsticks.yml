# Forks a running chain on Aura:
#
#     chopsticks --config examples/chopsticks.yml --endpoint ws://127.0.0.1:9944

# Chopsticks asks for the length of a slot with no state at hand, and takes 12 s if that fails. This
# runtime keeps the length in its state, so the fork is given that one, and counts its slots anew.
import-storage:
  Timing:
    SlotMillis: 12000
  Aura:
    CurrentSlot: 0
