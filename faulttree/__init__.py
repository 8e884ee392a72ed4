"""Fault trees and logic-probabilistic reliability for power engineers."""
