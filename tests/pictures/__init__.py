"""Takes the pictures of docs/pictures from the real app in Chromium: make pictures"""
