"""Users' text to trees and numbers. Nothing in it is executed."""
